"""A sweep as tables, as data and as a plot."""
