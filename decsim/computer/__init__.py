"""A computer, and what it hands to Python programs: results, sessions, machine numbers, a meter."""

from decsim.computer.computer import Computer
from decsim.computer.options import File
from decsim.computer.result import Result

__all__ = ["Computer", "File", "Result"]
