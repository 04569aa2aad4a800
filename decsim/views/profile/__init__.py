"""Profiles as tables, annotated source, JSON, CSV, plots and flame graphs."""
