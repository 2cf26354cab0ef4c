"""The glue between the books and traffic control, on a site with lanes."""
