"""An approximant written down: with short constants, as a ROM, or as source code."""
