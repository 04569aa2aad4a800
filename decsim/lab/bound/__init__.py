"""How slow a call can be: a bound on its clocks, and a search for the slowest real one."""
