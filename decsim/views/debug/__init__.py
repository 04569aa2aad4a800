"""What the debugger shows, as lines of styled text."""
