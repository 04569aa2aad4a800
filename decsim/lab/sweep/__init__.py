"""The accuracy of a function at many arguments, or at all of them."""

from decsim.lab.sweep.result import Sweep
from decsim.lab.sweep.run import sweep, sweeps

__all__ = ["Sweep", "sweep", "sweeps"]
