"""The error so far at each step of a formula: its result against the formula worked exactly.

Exact means as written: `pi` is π, and a long number has all its digits. A named result is the
machine number that it holds.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction

from decsim.computer import Computer, Result
from decsim.functions import exact, reference
from decsim.functions.catalogue import FORMULA_FUNCTIONS
from decsim.functions.enclosure import NoFlintForm, Value, ball, evaluate
from decsim.functions.exact import Exact, Undefined
from decsim.functions.formula import Formula
from decsim.functions.fraction_operators import bits
from decsim.functions.precision_lock import NoFiniteBall, settled
from decsim.functions.record import VARIABLES, Function
from decsim.functions.reference import TrueValue
from decsim.lab.accuracy.single_result import Verdict, compare
from decsim.lab.accuracy.special_values import ieee_value, reach
from decsim.lab.calculator import LineResult, Operand, WrittenNumber
from decsim.machine.description import ROUNDINGS, Description
from decsim.machine.modes import Mode
from decsim.text.decimal_context import in_own_context


@dataclass(frozen=True)
class CalculationVerdict:
    """A verdict on each step that ran, and on the whole. None where no true value is known."""

    steps: tuple[Verdict | None, ...]
    total: Verdict | None


class _Missing(Enum):
    """Why an exact value is missing. A step inherits its operands' first reason."""

    UNDEFINED = auto()
    UNKNOWN = auto()  # nothing says what an entry computes
    UNDECIDED = auto()  # at this precision


_Worked = Value | _Missing | Decimal  # a Decimal is an IEEE machine's zero, infinity or NaN


@in_own_context
def judge(computer: Computer, done: LineResult) -> CalculationVerdict:
    """Work the formula exactly, or on balls at rising precision until every step is decided."""
    machine, line = computer.description, done.line
    # A step's microcode may change the mode. A line's numbers were read in the first.
    modes = [step.mode or computer.mode for step in done.steps] or [computer.mode]
    modes += modes[-1:] * (len(line.steps) + 1 - len(modes))
    steps = [(step.function, mode) for step, mode in zip(line.steps, modes, strict=False)]
    formulas = {step: _meaning(computer, *step) for step in set(steps)}

    def attempt() -> list[TrueValue | None]:
        values: list[_Worked] = []
        for step, key in zip(line.steps, steps, strict=True):
            args = [_operand(each, values, modes[0].angle, machine) for each in step.operands]
            value: _Worked = _apply(formulas[key], args)
            if machine.ieee and (record := computer.record(key[0], mode=key[1])):
                at = len(values)
                got = done.steps[at].value if at < len(done.steps) else None
                value = _by_ieee(record, args, value, computer.in_mode(key[1]), got)
            values.append(value)
        values[len(done.steps) :] = [_operand(line.answer, values, modes[0].angle, machine)]
        return [_true(value, machine) for value in values]

    bits = reference.rising_precisions((), machine.digits, machine.emax)
    trues = settled(attempt, lambda found: all(true.decided for true in found if true), bits)
    assert trues is not None
    whole = Result(line.text, (), done.value, done.flags, done.cycles, done.microinstructions)
    *verdicts, total = (
        None if true is None else compare(computer.in_mode(mode), result, true)
        for result, true, mode in zip((*done.steps, whole), trues, modes, strict=False)
    )
    return CalculationVerdict(tuple(verdicts), total)


@dataclass(frozen=True)
class _Meaning:
    """What an entry computes: a formula, or for `cmp` the sign of one."""

    formula: Formula
    sign_only: bool = False
    is_power: bool = False


def _meaning(computer: Computer, function: str, mode: Mode) -> _Meaning | None:
    if (record := computer.record(function, mode=mode)) is None:
        return None
    if record.formula:
        return _Meaning(record.formula)
    variables = VARIABLES[: record.arity]
    if record.operator:
        sign = record.operator.replace("<=>", "-")
        return _Meaning(Formula(f"x {sign} y", variables), sign != record.operator)
    if record.name not in FORMULA_FUNCTIONS or (
        record.in_rounding and mode.rounding != ROUNDINGS[0]
    ):
        return None
    text = f"{record.name}({', '.join(variables)})"
    if half := record.half_turn:
        text = f"{record.name}(x*pi/{half})" if record.angle == "argument" else f"{text}*{half}/pi"
    return _Meaning(Formula(text, variables), is_power=record.is_power)


def _operand(
    operand: Operand, values: Sequence[_Worked], angle: str, machine: Description
) -> _Worked:
    if not isinstance(operand, WrittenNumber):
        return values[operand]
    if isinstance(operand.exact, Decimal):
        is_special = machine.ieee and not (operand.exact and operand.exact.is_finite())
        return operand.exact if is_special else Exact(Fraction(operand.exact))
    return evaluate(Formula(operand.exact, (), angle=angle), ())


def _by_ieee(
    record: Function,
    args: Sequence[_Worked],
    value: _Worked,
    machine: Description,
    result: Decimal | None,
) -> _Worked:
    """A step's `value` in the real numbers, corrected where IEEE 754 has a special case."""
    is_edge = value is _Missing.UNDEFINED or (isinstance(value, Exact) and not value.ratio)
    if not (is_edge or any(isinstance(arg, Decimal) for arg in args)):
        return value
    if missing := [arg for arg in args if isinstance(arg, _Missing)]:
        return _Missing.UNDECIDED if _Missing.UNDECIDED in missing else _Missing.UNKNOWN
    trues = [_true(arg, machine) for arg in args]
    near = [true.value for true in trues if true and true.decided and true.value is not None]
    if len(near) < len(args):
        return _Missing.UNDECIDED
    if (found := ieee_value(record, near, machine, result)) is None:
        return _Missing.UNKNOWN
    if (due := found.value) is None or not found.decided:
        return value
    if not (due and due.is_finite()):
        return due
    if is_edge and all(near):  # the operands were cut short, and miss the zero or the pole
        return Decimal(0) if isinstance(value, Exact) else _Missing.UNKNOWN
    real = _true(value, machine)
    if real and real.value and (real.value < 0) == (due < 0):
        return value
    is_exact = len(due.as_tuple().digits) <= machine.digits  # as 0^0 and tanh ∞ are
    return Exact(Fraction(due)) if is_exact else _Missing.UNKNOWN


def _apply(meaning: _Meaning | None, args: Sequence[_Worked]) -> Value | _Missing:
    if any(isinstance(arg, Decimal) and not arg.is_finite() for arg in args):
        return _Missing.UNKNOWN
    args = [exact.ZERO if isinstance(arg, Decimal) else arg for arg in args]
    if missing := [reason for reason in _Missing if any(arg is reason for arg in args)]:
        return missing[0]
    if meaning is None:
        return _Missing.UNKNOWN
    try:
        if meaning.is_power and all(arg == exact.ZERO for arg in args):
            raise Undefined  # 0^0, which only a user's formula takes for 1
        value = evaluate(meaning.formula, args)  # type: ignore[arg-type]  # none is missing
        size = ball(value) if meaning.sign_only else None
    except Undefined:
        return _Missing.UNDEFINED
    except NoFlintForm:
        return _Missing.UNKNOWN
    except NoFiniteBall:
        return _Missing.UNDECIDED
    if size is not None:
        sign = (size > 0) - (size < 0)
        return Exact(Fraction(sign)) if sign or size.is_zero() else _Missing.UNDECIDED
    too_long = isinstance(value, Exact) and bits(value.ratio) > exact.MAX_BITS
    return ball(value) if too_long else value


def _true(value: _Worked, machine: Description) -> TrueValue | None:
    if isinstance(value, Decimal):
        return TrueValue(value)
    if isinstance(value, _Missing):
        return None if value is _Missing.UNKNOWN else TrueValue(None, value is _Missing.UNDEFINED)
    return reference.true_value_of(value, machine.digits, reach(machine))
