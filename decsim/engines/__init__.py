"""Which engine runs a call, and the native one. The reference engine is `decsim.machine`."""
