"""`decsim debug`: the command, its language and its prompt."""
