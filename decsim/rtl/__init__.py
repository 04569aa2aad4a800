"""The twin: the machine as synthesizable hardware, in Amaranth. It mirrors `decsim.machine`."""
