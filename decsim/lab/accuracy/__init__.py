"""Accuracy: true values, the errors of results against them, and the statistics of a sweep."""
