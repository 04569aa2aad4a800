"""The native engine: a ROM image, translated through LLVM into the host's machine code."""
