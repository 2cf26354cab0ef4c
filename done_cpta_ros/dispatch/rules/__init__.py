"""One rule of the warehouse a module, each a few functions over the books."""
