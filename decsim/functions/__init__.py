"""What decsim knows of functions: a record for each, and users' formulas."""
