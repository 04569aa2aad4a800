"""The arguments on which a function is measured.

A row of arguments is a pure function of its plan and its number, so it is the same however the
rows are cut into chunks, and wherever they are made.
"""

from decsim.lab.sampling.argument_sources import Arguments
from decsim.lab.sampling.intervals import Bound, Interval
from decsim.lab.sampling.plan import Plan, Progress, Sampling

__all__ = ["Arguments", "Bound", "Interval", "Plan", "Progress", "Sampling"]
