"""The public face of the library, which `decsim` exports and docs/library.md lists."""
