"""decsim: a cycle-level simulator of a decimal computer."""

from decsim.computer import Computer, Result
from decsim.errors import DecsimError, MachineFault
from decsim.machine.isa import Flag

__all__ = ["Computer", "DecsimError", "Flag", "MachineFault", "Result"]
