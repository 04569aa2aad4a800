"""Padé and Padé–Chebyshev approximants, and the linear systems that give them."""
