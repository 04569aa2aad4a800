"""The costs of every design in a grid of machines, firmwares and schemes."""

from decsim.lab.explore.findings import Exploration
from decsim.lab.explore.run import explore

__all__ = ["Exploration", "explore"]
