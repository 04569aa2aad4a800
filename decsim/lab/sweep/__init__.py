"""The accuracy of a function at many arguments, or at all of them."""

from decsim.lab.sweep.checkpoint import SavedSweep, saved_sweeps
from decsim.lab.sweep.job import COLUMNS
from decsim.lab.sweep.result import Limit, Sweep, read_limit
from decsim.lab.sweep.run import sweep, sweeps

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
