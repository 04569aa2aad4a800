"""Reports as text and JSON. A view lays out what the lab measured, and computes nothing."""
