"""One result set against the true value."""

import decimal
from dataclasses import dataclass
from decimal import Decimal

from decsim.computer import Computer, Result
from decsim.lab.accuracy.truth import ARITY, true_value
from decsim.text.context import in_own_context, wide_context

FIGURES = wide_context(17)  # error figures are Decimals: a machine's range exceeds a float's


@dataclass(frozen=True)
class Verdict:
    """How good a result is.

    `error` is result − true, and None if either is missing. `relative` and `ulp` are magnitudes,
    and None also when a true zero was missed. `correct` says that the result is the true value
    rounded in the machine's mode, or is rightly absent.
    """

    result: Result
    true: Decimal | None
    correct: bool
    error: Decimal | None = None
    relative: Decimal | None = None
    ulp: Decimal | None = None


def can_judge(computer: Computer, function: str) -> bool:
    """Whether true values are known; they are not for a user's own routine."""
    return ARITY.get(function) == computer.functions[function]


@in_own_context
def judge(computer: Computer, result: Result) -> Verdict:
    """Judge a result of `computer` at the arguments as it rounded them."""
    digits = computer.description.digits
    return compare(
        computer, result, true_value(result.function, result.args, digits, computer.angle)
    )


def compare(computer: Computer, result: Result, true: Decimal | None) -> Verdict:
    """Set a result against a true value from `decsim.lab.accuracy.truth`."""
    digits = computer.description.digits
    correct = result.value == _correctly_rounded(computer, true)
    if true is None or result.value is None:
        return Verdict(result, true, correct)
    error = FIGURES.subtract(result.value, true)
    size = error.copy_abs()
    if true == 0:
        return Verdict(result, true, correct, error, *((None, None) if error else (size, size)))
    relative = FIGURES.divide(size, true.copy_abs())
    ulp = FIGURES.scaleb(size, digits - 1 - true.adjusted())
    return Verdict(result, true, correct, error, relative, ulp)


def _correctly_rounded(computer: Computer, true: Decimal | None) -> Decimal | None:
    if not true:
        return true
    machine = computer.description
    mode = getattr(decimal, f"ROUND_{machine.rounding.upper().replace('-', '_')}")
    rounded = wide_context(machine.digits, mode).plus(true)
    if rounded.adjusted() > machine.emax:
        return None
    return Decimal(0) if rounded.adjusted() < -machine.emax else rounded
