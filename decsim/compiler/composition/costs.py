"""Estimates of the clocks that terms take on a machine, with random digits in the registers."""

from itertools import pairwise

from decsim.compiler.composition.constants import Constant
from decsim.compiler.composition.terms import Op, Term
from decsim.machine.description import Description, DividerKind, MultiplierKind, ShifterKind
from decsim.machine.multiplier import recoded

FINISH = 1.3  # `fmul.finish`: a second word where the product is below 0.1


def multiplier_busy(machine: Description, factor: Term | Constant) -> float:
    """The multiplier's clocks, with `factor` second."""
    if machine.multiplier is MultiplierKind.ARRAY:
        return machine.multiplier_clocks
    if machine.multiplier is MultiplierKind.DIGIT:
        return (8 + machine.width) * machine.pass_clocks
    signed = machine.multiplier is MultiplierKind.SIGNED
    if isinstance(factor, Term) and factor.constant is None:
        passes = factor.digits * (2.5 if signed else 4.5)
    else:
        constant = factor.constant if isinstance(factor, Term) else factor
        assert constant is not None
        digits = [0, *map(int, constant.mantissa(machine.width)), 0]
        passes = sum(abs(recoded(*pair)) for pair in pairwise(digits)) if signed else sum(digits)
    return passes * machine.pass_clocks + machine.width


def product(machine: Description, factor: Constant) -> float:
    """A product with a constant, with nothing under it."""
    return 2 + multiplier_busy(machine, factor) + FINISH


def addition(machine: Description) -> float:
    return 6 + 2 * machine.pass_clocks + (2 if machine.shifter is ShifterKind.SERIAL else 0)


def division(machine: Description) -> float:
    if machine.divider is DividerKind.DIGIT:
        return 5 + (9 + machine.width) * machine.pass_clocks
    return 3 + (5 + 4.8 * machine.width) * machine.pass_clocks


def root(machine: Description) -> float:
    return 5 + 3 * machine.width + (4 + 6.5 * machine.width) * machine.pass_clocks


def sequencer_busy(machine: Description, term: Term) -> float:
    """The clocks for which a term holds up the microprogram; for a product, those of its start.

    A routine's own are left out, as no order changes them.
    """
    tests = term.tests_operand * machine.pass_clocks
    match term.op:
        case Op.ADD | Op.SUBTRACT:
            return addition(machine)
        case Op.DIVIDE:
            return tests + division(machine)
        case Op.ROOT:
            return tests + root(machine)
        case Op.MULTIPLY if any(each.constant for each in term.operands):
            return 2
    return 1
