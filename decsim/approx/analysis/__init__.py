"""The function to fit, and the measuring of an approximant's error against it."""
