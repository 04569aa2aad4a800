"""Proved bounds on an approximant's error."""
