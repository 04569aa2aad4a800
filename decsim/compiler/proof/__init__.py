"""A proof of a routine's error, at every argument. docs/compile.md has the method.

bounds, functions ─▶ a route's bounds on one box of arguments ─▶ search ─▶ theorem
"""
