"""The accuracy of a function at many arguments, or at all of them."""

from decsim.lab.sweep.checkpoint import SavedSweep, saved_sweeps
from decsim.lab.sweep.result import Limit, Sweep, read_limit
from decsim.lab.sweep.run import sweep, sweeps
from decsim.lab.sweep.task import COLUMNS

__all__ = [
    "COLUMNS",
    "Limit",
    "SavedSweep",
    "Sweep",
    "read_limit",
    "saved_sweeps",
    "sweep",
    "sweeps",
]
