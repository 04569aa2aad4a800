"""decsim: a cycle-level simulator of a decimal computer.

These names and those of `decsim.approx` are public, as docs/library.md lists them. All else is
private, and may change.
"""

from decsim.computer import Computer, Result
from decsim.errors import DecsimError, MachineFault, Notice
from decsim.library.debugger import Debugger
from decsim.library.judge import judge
from decsim.library.reports import explore, paper, profile, rom, sweep, synthesize, trace, write_rtl
from decsim.machine.isa import Flag

__all__ = [
    "Computer",
    "Debugger",
    "DecsimError",
    "Flag",
    "MachineFault",
    "Notice",
    "Result",
    "explore",
    "judge",
    "paper",
    "profile",
    "rom",
    "sweep",
    "synthesize",
    "trace",
    "write_rtl",
]
