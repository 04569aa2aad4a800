"""The hardware: its description, its instruction set, and the reference engine that clocks it."""
