"""The twin's units, a module to each, and the top level that joins them."""
