"""The error of one result, and whether it is correctly rounded."""

import decimal
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from decsim.computer import Computer, Result
from decsim.errors import DecsimError
from decsim.functions.analysis.limits import formula_limit
from decsim.functions.record import Function, Reference
from decsim.functions.reference import HUGE, SPARE_DIGITS, TINY, TrueValue, true_value
from decsim.lab.accuracy.special_values import ieee_value
from decsim.machine.description import Description
from decsim.machine.modes import Mode
from decsim.machine.numbers import ieee
from decsim.text.decimal_context import in_own_context, wide_context
from decsim.text.display import Displayed

FIGURES = wide_context(17)  # error figures are Decimals: a machine's range exceeds a float's


@dataclass(frozen=True, repr=False)
class Verdict(Displayed):
    """How good a result is.

    `error` is result − true, and None if either is missing. `relative` and `ulp` are magnitudes,
    and None also when a true zero was missed. `correct` says that the result is the true value
    rounded in the machine's mode, or is rightly absent, or has rightly `underflowed`.

    Unless it is `decided`, the true value is too near `true` to be told from it, or with None is
    not known at all. `correct` then says that the result is right wherever the true value lies.

    On an IEEE machine `true` may be an infinity or a NaN. There is no `error` unless both it and
    the result are finite. The sign of a zero counts; a cohort and a NaN's payload do not.
    """

    result: Result
    true: Decimal | None
    correct: bool
    error: Decimal | None = None
    relative: Decimal | None = None
    ulp: Decimal | None = None
    decided: bool = True

    @property
    def beyond_range(self) -> bool:
        """Whether `true` only stands in for a value far outside every machine's range."""
        return self.true is not None and self.true.copy_abs() in (HUGE, TINY)

    @property
    def underflowed(self) -> bool:
        """Whether 0 rightly stands for a value below the range. It is no rounding, nor a bound."""
        return self.correct and self.result.value == 0 and bool(self.true)

    @property
    def outcome(self) -> str:
        if not self.decided:
            return "undecided"
        return "underflowed" if self.underflowed else "correct" if self.correct else "misrounded"


def known_record(
    computer: Computer,
    function: str,
    reference: Reference | None,
    result: int = 0,
    mode: Mode | None = None,
) -> Function:
    """The record of one result of an entry. It is an error if its true values are not known."""
    if not computer.image.entries[computer.resolve(function)].results:
        raise DecsimError(f"{function} gives no result, so there is nothing to judge")
    if (record := computer.record(function, reference, mode=mode, result=result)) is None:
        raise DecsimError(
            f"the true value of {function!r} is not known; give it as a reference formula, "
            "or declare it with .computes"
        )
    return record


def judged_results(
    computer: Computer, function: str, reference: Reference | None, mode: Mode | None = None
) -> range:
    """The results that `.computes` has formulas for. A `reference` is for the first alone."""
    declared = computer.image.computes.get(computer.resolve(function))
    angle = (mode or computer.mode).angle
    return range(len(declared.formulas_in(angle)) if declared and reference is None else 1)


@in_own_context
def judge(
    computer: Computer, result: Result, reference: Reference | None = None, index: int = 0
) -> Verdict:
    """Judge one of a call's `values`, in its mode, at the arguments as they were rounded."""
    record = known_record(computer, result.function, reference, index, result.mode)
    machine = computer.in_mode(result.mode)
    if index:
        result = replace(result, value=result.values[index])
    return compare(machine, result, due_value(record, result, machine))


def due_value(record: Function, result: Result, machine: Description) -> TrueValue:
    """The value that a result is judged against."""
    if machine.ieee:
        found = ieee_value(record, result.args, machine, result.value) or TrueValue(None, False)
    else:
        found = true_value(record, result.args, machine.digits, machine.emax)
    if found == TrueValue(None) and result.value is not None and result.value.is_finite():
        limit = removable_limit(record, result.args, machine)
        if machine.ieee and limit is not None and not limit:
            limit = limit.copy_sign(result.value)
        return TrueValue(limit)
    return found


def removable_limit(
    record: Function, args: Sequence[Decimal], machine: Description
) -> Decimal | None:
    """The limit of a formula in one variable where it has no value, if the machine can hold it."""
    if not record.formula or len(args) != 1:
        return None
    found = formula_limit(record.formula, args[0], machine.digits + 10, machine.emax)
    in_range = found is not None and found.is_finite() and abs(found.adjusted()) <= machine.emax
    return found if in_range else None


def compare(machine: Description, result: Result, found: TrueValue) -> Verdict:
    true, value = found.value, result.value
    if machine.ieee and (value is None or (true is None and not value.is_finite())):
        return Verdict(result, None, False, decided=False)  # a NaN or a pole may be due
    verdict = Verdict(result, true, _is_correct(machine, result, found), decided=found.decided)
    if true is None or value is None or not (true.is_finite() and value.is_finite()):
        return verdict
    error = FIGURES.subtract(value, true)
    size = error.copy_abs()
    if true == 0:
        missed = None if error else size
        return replace(verdict, error=error, relative=missed, ulp=missed)
    relative = FIGURES.divide(size, true.copy_abs())
    ulp = FIGURES.scaleb(size, machine.digits - 1 - ulp_decade(true, machine))
    return replace(verdict, error=error, relative=relative, ulp=ulp)


def ulp_decade(true: Decimal, machine: Description) -> int:
    """The decade whose ulp measures a value. The subnormals have that of the least normal one."""
    return max(true.adjusted(), 1 - machine.emax) if machine.ieee else true.adjusted()


def _is_correct(machine: Description, result: Result, found: TrueValue) -> bool:
    if found.value is None:
        return found.decided and result.value is None
    sides = [found.value]
    if found.value and not found.decided:
        fine = wide_context(machine.digits + SPARE_DIGITS)
        sides += fine.next_minus(found.value), fine.next_plus(found.value)
    if machine.ieee and result.value is not None:
        rounded = map(ieee.context(machine).create_decimal, sides)
        return all(_is_same(result.value, each) for each in rounded)
    return all(result.value == _correctly_rounded(machine, side) for side in sides)


def _is_same(value: Decimal, due: Decimal) -> bool:
    if value.is_nan() or due.is_nan():
        return value.is_qnan() and due.is_nan()
    return value == due and value.is_signed() == due.is_signed()


def _correctly_rounded(machine: Description, true: Decimal) -> Decimal | None:
    if not true:
        return true
    mode = getattr(decimal, f"ROUND_{machine.first_rounding.upper().replace('-', '_')}")
    rounded = wide_context(machine.digits, mode).plus(true)
    if rounded.adjusted() > machine.emax:
        return None
    return Decimal(0) if rounded.adjusted() < -machine.emax else rounded
