"""What the arithmetic units hold, part by part, and what their next clock does.

The debugger and the traces both show these, so each kind of unit is put into words only here.
"""

from collections.abc import Callable
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from decsim.machine import shifter, summator
from decsim.machine.adder import Multiples
from decsim.machine.description import Description, MultiplierKind
from decsim.machine.divider import Divider
from decsim.machine.microword import Instruction
from decsim.machine.multiplier import Multiplier
from decsim.machine.number import Tetrads
from decsim.machine.registers import Registers


class Action(StrEnum):
    """What a unit spends a clock on."""

    STORE = "stores a multiple"
    ADD = "adds"
    SUBTRACT = "subtracts"
    SHIFT = "shifts"
    ADD_AND_SHIFT = "adds and shifts"
    SUBTRACT_AND_SHIFT = "subtracts and shifts"
    WAIT = "waits"


class UnitPart(NamedTuple):
    """Some tetrads of a unit's register."""

    label: str
    tetrads: Tetrads
    place: int = 0  # of the first, in its register; place 0 is the carry tetrad
    in_use: int | None = None  # the place of the digit that is being worked off
    note: str = ""  # what that digit does, or else how to read the tetrads


class Contents(NamedTuple):
    parts: tuple[UnitPart, ...]
    action: Action | None = None  # of the next clock; an idle unit has none
    doing: str = ""  # the same, with the digit that the unit has come to


class Sum(NamedTuple):
    """One pass of the summator."""

    a: Tetrads
    b: Tetrads
    subtract: bool
    total: Tetrads
    carries: tuple[bool, ...]  # or borrows: that out of the register, then that into each tetrad
    made: tuple[int, ...]  # tetrads of the total, after each clock
    kept: bool  # whether a register takes the total


class ShifterSteps(NamedTuple):
    """One operation of the shifter."""

    before: Tetrads
    after: tuple[Tetrads, ...]  # each clock
    moved: tuple[int, ...]  # places to the right, in each clock
    place: int | None  # of the tetrad that is read or written
    integer: int | None  # what an exponent or a counter gets


def summator_pass(instruction: Instruction, old: Registers, machine: Description) -> Sum:
    """The pass is made a tetrad at a time, so that it shows the carries between tetrads."""
    adder = summator.begin(instruction, old)
    carries = [adder.carry]
    while not adder.done:
        adder = adder.tick(1)
        carries.append(adder.carry)
    made = (*range(machine.adder_tetrads, machine.length, machine.adder_tetrads), machine.length)
    kept = "d" in instruction.operands and not (instruction.name == "trysub" and adder.carry)
    return Sum(adder.a, adder.b, adder.subtract, adder.total, (*reversed(carries),), made, kept)


def shifter_steps(instruction: Instruction, old: Registers, machine: Description) -> ShifterSteps:
    (name, operands), new = instruction, old.copy()
    first = shifter.begin(instruction, old)
    steps = [first.tick(machine)]
    while not steps[-1].done:
        steps.append(steps[-1].tick(machine))
    shifter.finish(instruction, steps[-1], old, new)
    sign = 1 if first.right else -1
    return ShifterSteps(
        first.tetrads,
        (new.mantissa(operands["d"]),) if name == "put" else tuple(step.tetrads for step in steps),
        tuple(sign * (now.moved - last.moved) for last, now in pairwise([first, *steps])),
        old.integer(operands["n"]) if name in ("get", "put") else None,
        new.integer(operands["e"]) if "e" in operands else None,
    )


def contents(unit: Multiplier | Divider, machine: Description) -> Contents:
    if isinstance(unit, Divider):
        return _divider(unit, machine)
    if not unit.busy:
        return Contents(_product_parts(unit))
    return _MULTIPLIERS[machine.multiplier](unit, machine)


def _product_parts(unit: Multiplier, note: str = "", multiple: int = 1) -> tuple[UnitPart, ...]:
    """The product grows into the lower half of the register as the multiplier's digits leave it."""
    register = unit.high + unit.low
    made = len(register) - unit.digits_left
    note = note if unit.digits_left else ""
    return (
        _operand("multiplicand", unit.multiples, multiple),
        UnitPart("partial product" if unit.busy else "product", register[:made]),
        UnitPart(
            "multiplier digits", register[made:], made, len(register) - 1 if note else None, note
        ),
    )


def _shift_add(unit: Multiplier, machine: Description) -> Contents:
    parts, digit = _product_parts(unit, "counts down"), _digit(unit, machine)
    if count := unit.low[-1]:
        return Contents(parts, Action.ADD, f"{digit}: adding, {count} to go")
    return Contents(parts, Action.SHIFT, f"{digit}: shifting right")


def _by_digit(unit: Multiplier, machine: Description) -> Contents:
    if not unit.multiples.full:
        return _storing(_product_parts(unit), unit.multiples)
    parts = _product_parts(unit, "picks the multiple", unit.low[-1])
    doing = f"{_digit(unit, machine)}: adding multiple {unit.low[-1]}"
    if _shifts(unit, machine):
        return Contents(parts, Action.ADD_AND_SHIFT, f"{doing}, shifting right")
    return Contents(parts, Action.ADD, doing)


def _signed(unit: Multiplier, machine: Description) -> Contents:
    multiplicand, product, digits = _product_parts(unit, "recoded to -5…5")
    if unit.high[0] >= 5:
        product = product._replace(note="negative: ten's complement")
    parts = multiplicand, product, digits
    digit = _digit(unit, machine) if unit.digits_left else "the carry out of the first digit"
    if unit.to_go > 0:
        return Contents(parts, Action.ADD, f"{digit}: adding, {unit.to_go} to go")
    if unit.to_go < 0:
        return Contents(parts, Action.SUBTRACT, f"{digit}: subtracting, {-unit.to_go} to go")
    return Contents(parts, Action.SHIFT, f"{digit}: shifting right")


def _array(unit: Multiplier, machine: Description) -> Contents:
    parts, taken = _product_parts(unit), min(machine.array_rows, unit.digits_left)
    if not taken:
        return Contents(parts, Action.WAIT, "all digits added, waiting")
    first = machine.width - unit.digits_left + 1
    digits = f"digits {first} to {first + taken - 1}" if taken > 1 else f"digit {first}"
    return Contents(
        parts, Action.ADD_AND_SHIFT, f"{digits} of {machine.width}: adding and shifting"
    )


_MULTIPLIERS: dict[MultiplierKind, Callable[[Multiplier, Description], Contents]] = {
    MultiplierKind.SHIFT_ADD: _shift_add,
    MultiplierKind.SIGNED: _signed,
    MultiplierKind.DIGIT: _by_digit,
    MultiplierKind.ARRAY: _array,
}


def _divider(unit: Divider, machine: Description) -> Contents:
    if not unit.busy:
        return Contents(_quotient_parts(unit))
    if not unit.multiples.full:
        return _storing(_quotient_parts(unit), unit.multiples)
    multiple = sum(each <= unit.remainder for each in unit.multiples.stored[1:])
    parts = _quotient_parts(unit, multiple)
    doing = f"{_digit(unit, machine)}: subtracting multiple {multiple}"
    if _shifts(unit, machine):
        return Contents(parts, Action.SUBTRACT_AND_SHIFT, f"{doing}, shifting left")
    return Contents(parts, Action.SUBTRACT, doing)


def _quotient_parts(unit: Divider, multiple: int = 1) -> tuple[UnitPart, ...]:
    """The quotient's digits enter their register from the right."""
    first = unit.digits_left + 1
    return (
        _operand("divisor", unit.multiples, multiple),
        UnitPart("partial remainder" if unit.busy else "remainder", unit.remainder),
        UnitPart("quotient digits", unit.quotient[first:], first),
    )


def _operand(name: str, multiples: Multiples, multiple: int) -> UnitPart:
    return UnitPart(name if multiple == 1 else f"{multiple} × {name}", multiples.stored[multiple])


def _storing(parts: tuple[UnitPart, ...], multiples: Multiples) -> Contents:
    return Contents(parts, Action.STORE, f"storing multiple {len(multiples.stored)}")


def _digit(unit: Multiplier | Divider, machine: Description) -> str:
    return f"digit {machine.width - unit.digits_left + 1} of {machine.width}"


def _shifts(unit: Multiplier | Divider, machine: Description) -> bool:
    """Whether the next clock ends a digit. A narrow adder takes several clocks to get there."""
    return unit.tick(machine).digits_left < unit.digits_left
