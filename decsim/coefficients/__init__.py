"""The coefficients of approximants: ROM files, and Jacobi fractions."""
