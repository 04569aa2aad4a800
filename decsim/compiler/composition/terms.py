"""`Term`: a node of the graph that a formula becomes. A term that occurs twice is one node."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from decsim.compiler.composition.constants import Constant
from decsim.compiler.composition.ranges import Range
from decsim.compiler.composition.routines import Routine
from decsim.compiler.composition.term_text import Text
from decsim.compiler.timing import Timing


class Op(Enum):
    VARIABLE = auto()
    CONSTANT = auto()
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    ROOT = auto()
    NEGATE = auto()
    ABSOLUTE = auto()
    SCALE = auto()  # a product with ±10ᵏ, which changes only the exponent and the sign
    CALL = auto()
    POWER = auto()  # a call of `f_power`, after tests for a zero or negative base


class Limits(NamedTuple):
    """The exponents to which a result is held, where it could pass them."""

    low: int | None = None
    high: int | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Term:
    op: Op
    operands: tuple[Term, ...]  # of a product, the quicker factor is the second
    text: Text
    range: Range
    digits: int  # significant ones, as an estimate for a product's time
    constant: Constant | None = None
    routine: Routine | None = None
    limits: Limits = Limits()  # noqa: RUF009 (immutable)
    rounded: bool = False  # a constant that no register holds exactly
    has_long_constant: bool = False  # here or in any term below

    def __repr__(self) -> str:
        return f"<Term {self.text.string}>"

    @property
    def inputs(self) -> tuple[Term, ...]:
        """The operands that are in registers, each once."""
        return tuple(dict.fromkeys(each for each in self.operands if each.op is not Op.CONSTANT))

    @property
    def tests_operand(self) -> bool:
        """Whether it is a quotient or a root that may end the call with a flag."""
        if self.op is Op.DIVIDE:
            return self.operands[1].range.has_zero
        return self.op is Op.ROOT and self.operands[0].range.low < 0

    def multiplier_clocks(self, timing: Timing) -> float:
        """Those of a product whose second factor it is."""
        known = self.constant and self.constant.mantissa(timing.machine.width)
        return timing.multiplier(self.digits if known is None else known)

    def sequencer_clocks(self, timing: Timing) -> float:
        """Those for which it holds up the microprogram; for a product, those of its start.

        A routine's own are left out, as no order changes them.
        """
        tests = self.tests_operand * timing.machine.pass_clocks
        match self.op:
            case Op.ADD | Op.SUBTRACT:
                return timing.sum
            case Op.DIVIDE:
                return tests + timing.quotient
            case Op.ROOT:
                return tests + timing.root
            case Op.MULTIPLY if any(each.constant for each in self.operands):
                return 2
        return 1
