"""Tables, plots, pages and JSON. A view lays out what the lab measured, and decides nothing."""
