"""A computer, and what it hands to Python programs: results, machine numbers, a meter."""

from decsim.computer.computer import Computer, File
from decsim.computer.result import Result

__all__ = ["Computer", "File", "Result"]
