"""decsim: a cycle-level simulator of a decimal computer.

These names and those of `decsim.approx` are public, as docs/library.md lists them. All else is
private, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

_MODULES = (
    "errors",
    "computer",
    "scripting.result",
    "library.calls",
    "library.debugger",
    "library.commands",
    "library.compilation",
    "library.exports",
    "scripting.map",
)

if TYPE_CHECKING:
    from decsim.computer import Computer, Result
    from decsim.errors import DecsimError, MachineFault, Notice
    from decsim.library.calls import Calculation, calculate, judge
    from decsim.library.commands import explore, paper, profile, read_checkpoint, sweep, trace
    from decsim.library.compilation import compile
    from decsim.library.debugger import Debugger
    from decsim.library.exports import export_firmware, listing, rom, synthesize, write_rtl
    from decsim.machine.isa import Flag
    from decsim.scripting.map import MapResult
    from decsim.scripting.meter import Meter
    from decsim.scripting.number import MachineNumber
    from decsim.scripting.result import NoResult
else:

    def __getattr__(name: str) -> object:
        """A name loads at its first use, so that the command starts without them."""
        for each in _MODULES if name in __all__ else ():
            if hasattr(module := import_module(f"decsim.{each}"), name):
                return getattr(module, name)
        raise AttributeError(f"module 'decsim' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Calculation",
    "Computer",
    "Debugger",
    "DecsimError",
    "Flag",
    "MachineFault",
    "MachineNumber",
    "MapResult",
    "Meter",
    "NoResult",
    "Notice",
    "Result",
    "calculate",
    "compile",
    "explore",
    "export_firmware",
    "judge",
    "listing",
    "paper",
    "profile",
    "read_checkpoint",
    "rom",
    "sweep",
    "synthesize",
    "trace",
    "write_rtl",
]
