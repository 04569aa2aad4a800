"""Estimates of the clocks that terms take on a machine, with random digits in the registers."""

from itertools import pairwise

from decsim.compiler.composition.constants import Constant
from decsim.compiler.composition.terms import Op, Term
from decsim.compiler.timing import FINISH, Timing
from decsim.machine.description import Description, MultiplierKind
from decsim.machine.multiplier import recoded


def multiplier_busy(machine: Description, factor: Term | Constant) -> float:
    """The multiplier's clocks, with `factor` second."""
    timing = Timing(machine)
    if isinstance(factor, Term):
        if factor.constant is None:
            return timing.multiplier(timing.passes(factor.digits))
        factor = factor.constant
    digits = [0, *map(int, factor.mantissa(machine.width)), 0]
    if machine.multiplier is MultiplierKind.SIGNED:
        digits = [abs(recoded(*pair)) for pair in pairwise(digits)]
    return timing.multiplier(sum(digits))


def product(machine: Description, factor: Constant) -> float:
    """A product with a constant, with nothing under it."""
    return 2 + multiplier_busy(machine, factor) + FINISH


def sequencer_busy(machine: Description, term: Term) -> float:
    """The clocks for which a term holds up the microprogram; for a product, those of its start.

    A routine's own are left out, as no order changes them.
    """
    timing, tests = Timing(machine), term.tests_operand * machine.pass_clocks
    match term.op:
        case Op.ADD | Op.SUBTRACT:
            return timing.sum
        case Op.DIVIDE:
            return tests + timing.quotient
        case Op.ROOT:
            return tests + timing.root
        case Op.MULTIPLY if any(each.constant for each in term.operands):
            return 2
    return 1
