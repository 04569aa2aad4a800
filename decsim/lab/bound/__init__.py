"""A safe upper bound on an entry's clocks, and the search for its slowest real call."""
