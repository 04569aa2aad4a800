"""Text as people write and save it: files, numbers and expressions."""
