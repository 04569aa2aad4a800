"""The compiler: from a formula to verified microassembly."""
