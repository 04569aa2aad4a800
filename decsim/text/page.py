"""The page that listings and reports are laid out for, on a terminal or in a file."""

PAGE = 80  # columns
