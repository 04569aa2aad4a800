"""The figures printed in G. L. Litvinov, Russian J. Math. Phys. 1(3), 1994.

Tables 3 and 4, the coefficients, are the ROM files `coeffs/paper-*.toml`.
"""
