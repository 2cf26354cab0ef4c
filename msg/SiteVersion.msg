# Tells the allocator's companions when it has read its site file again, so that they do too.

# A digest of the site file, and after a reload a mark that differs each time.
string version
