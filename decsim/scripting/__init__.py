"""Python programs on a computer: machine numbers, a function over columns, and the meter."""
