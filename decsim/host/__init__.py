"""What decsim needs of the host: its cache, worker processes, extras and outside programs."""
