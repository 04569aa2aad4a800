"""Numbers on their way into the machine and out of it, singly and in columns."""
