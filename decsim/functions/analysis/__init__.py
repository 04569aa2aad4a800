"""The one analysis of a user's function: its limits, its zeros and poles, and its parity."""
