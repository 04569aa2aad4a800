"""decsim: a cycle-level simulator of a decimal computer.

These names and those of `decsim.approx` are public, as docs/library.md lists them. All else is
private, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from decsim.text import display

_MODULES = {
    "errors": "DecsimError MachineFault Notice",
    "machine.isa": "Flag",
    "computer.computer": "Computer",
    "computer.result": "NoResult Result",
    "computer.session": "Session",
    "computer.number": "MachineNumber",
    "computer.meter": "Meter",
    "computer.map": "MapResult",
    "library.calls": "Calculation calculate judge",
    "library.debugger": "Debugger",
    "library.sweeping": "read_checkpoint sweep",
    "library.profiling": "profile",
    "library.bounding": "bound",
    "library.testing": "test",
    "library.tracing": "trace",
    "library.workbench": "workbench",
    "library.exploring": "explore",
    "library.claims": "paper",
    "library.compilation": "compile",
    "library.exports": "export_firmware listing rom synthesize write_rtl",
}

display.use(lambda: import_module("decsim.views.notebook"))

if TYPE_CHECKING:
    from decsim.computer import Computer, Result
    from decsim.computer.map import MapResult
    from decsim.computer.meter import Meter
    from decsim.computer.number import MachineNumber
    from decsim.computer.result import NoResult
    from decsim.computer.session import Session
    from decsim.errors import DecsimError, MachineFault, Notice
    from decsim.library.bounding import bound
    from decsim.library.calls import Calculation, calculate, judge
    from decsim.library.claims import paper
    from decsim.library.compilation import compile
    from decsim.library.debugger import Debugger
    from decsim.library.exploring import explore
    from decsim.library.exports import export_firmware, listing, rom, synthesize, write_rtl
    from decsim.library.profiling import profile
    from decsim.library.sweeping import read_checkpoint, sweep
    from decsim.library.testing import test
    from decsim.library.tracing import trace
    from decsim.library.workbench import workbench
    from decsim.machine.isa import Flag
else:

    def __getattr__(name: str) -> object:
        """A name loads at its first use, so that the command starts without them."""
        for module, names in _MODULES.items():
            if name in names.split():
                return getattr(import_module(f"decsim.{module}"), name)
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
    "Session",
    "bound",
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
    "test",
    "trace",
    "workbench",
    "write_rtl",
]
