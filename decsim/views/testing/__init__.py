"""The reports of `decsim test`."""
