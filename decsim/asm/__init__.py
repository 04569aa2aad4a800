"""The assembler: source → statements → microwords and constants → a ROM image."""
