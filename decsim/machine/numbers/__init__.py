"""Converts between `Decimal` values and registers, singly and in numpy arrays."""
