"""The outcome of a call, and what it leaves to the next, in a form that all engines share."""

from enum import IntEnum
from typing import NamedTuple

from decsim.machine.isa import STACK_DEPTH, Flag
from decsim.machine.number import Number


class Fault(IntEnum):
    CYCLE_LIMIT = 1
    STACK_OVERFLOW = 2
    NO_SUCH_CONSTANT = 3
    END_OF_ROM = 4
    NO_SUCH_WORD = 5
    NO_SUCH_MODE = 6

    def explain(self, cycles: int) -> str:
        return {
            Fault.CYCLE_LIMIT: f"still running at the cycle limit of {cycles:,}",
            Fault.STACK_OVERFLOW: f"call-stack overflow: calls nest at most {STACK_DEPTH} deep",
            Fault.NO_SUCH_CONSTANT: "load from an address outside the constant ROM",
            Fault.END_OF_ROM: "ran past the last word of the ROM; is a 'return' missing?",
            Fault.NO_SUCH_WORD: "index out of range: it lies outside the array, or the store",
            Fault.NO_SUCH_MODE: "unknown mode: the mode register takes no such number",
        }[self]


class Kept(NamedTuple):
    """What a session keeps between calls."""

    words: tuple[Number, ...]  # of state
    modes: tuple[int, ...]  # the fields of the mode register, if there is one


class Outcome(NamedTuple):
    results: tuple[Number, ...]
    flags: frozenset[Flag]
    cycles: int
    microinstructions: int


class Stopped(NamedTuple):
    """A call that faulted."""

    fault: Fault
    address: int
    row: int = 0  # in its batch
