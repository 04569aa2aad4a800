"""`Term`: a node of the graph that a formula becomes. A term that occurs twice is one node."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import count
from typing import NamedTuple

from decsim.compiler.composition.constants import Constant
from decsim.compiler.composition.routines import Routine
from decsim.compiler.composition.term_text import Text
from decsim.compiler.ranges import Range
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
    EXACT_SUM = auto()  # of `monomials`, cut off once
    CHOICE = auto()  # of two branches, by the sign of its first operand


class Limits(NamedTuple):
    """The exponents to which a result is held, where it could pass them."""

    low: int | None = None
    high: int | None = None


class Monomial(NamedTuple):
    coefficient: Constant
    factors: tuple[Term, ...]


class Branch(NamedTuple):
    """A graph with variables of its own, each of which stands for a term outside it."""

    result: Term
    parameters: tuple[tuple[Term, Term], ...]


class Choice(NamedTuple):
    """The first branch is taken if `operator` holds between the first operand and 0."""

    operator: str
    branches: tuple[Branch, Branch]
    is_one_function: bool  # both give the same true value, so either may be taken near the seam
    obstacle: str  # to a proof


@dataclass(frozen=True, eq=False, repr=False)
class Term:
    """One with a `routine` may change all the firmware's registers, and leaves its value in X."""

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
    monomials: tuple[Monomial, ...] = ()
    choice: Choice | None = None
    number: int = field(default_factory=count().__next__, init=False)  # orders terms by age

    def __repr__(self) -> str:
        return f"<Term {self.text.string}>"

    @property
    def inputs(self) -> tuple[Term, ...]:
        """The operands that are in registers, each once."""
        return tuple(dict.fromkeys(each for each in self.operands if each.op is not Op.CONSTANT))

    @property
    def branches(self) -> tuple[Branch, ...]:
        return self.choice.branches if self.choice else ()

    @property
    def held(self) -> tuple[Term, ...]:
        """The inputs that it reads after it has begun to change registers."""
        outer = (term for branch in self.branches for _, term in branch.parameters)
        return self.inputs if self.op is Op.EXACT_SUM else tuple(outer)

    @property
    def tests_operand(self) -> bool:
        """Whether it is a quotient or a root that may end the call with a flag."""
        if self.op is Op.DIVIDE:
            return self.operands[1].range.has_zero
        return self.op is Op.ROOT and self.operands[0].range.low < 0

    def multiplier_clocks(self, timing: Timing) -> float:
        """Those of a product whose second factor it is."""
        known = self.constant
        return timing.multiplier(known.mantissa(timing.machine.width) if known else self.digits)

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


def all_terms(result: Term, *, in_branches: bool = True) -> list[Term]:
    """Each after those that it needs."""
    found: dict[Term, None] = {}

    def visit(term: Term) -> None:
        if term not in found:
            for each in *term.operands, *(b.result for b in term.branches if in_branches):
                visit(each)
            found[term] = None

    visit(result)
    return list(found)


def variables_of(result: Term) -> list[Term]:
    return [term for term in all_terms(result, in_branches=False) if term.op is Op.VARIABLE]
