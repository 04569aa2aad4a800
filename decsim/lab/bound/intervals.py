"""The machine on intervals: what each place may hold, and what a microword makes of that.

Each *cell* is the least and the greatest value of a bit, an exponent or a mantissa. A mantissa is
taken as a whole number, and has a third item: the zeros that it surely ends in.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from decsim.machine.image import Image
from decsim.machine.isa import (
    ARGUMENTS,
    BIT_NAMES,
    FALSE,
    FIRST_MODE,
    MODE_NAMES,
    REGISTERS,
    Bit,
    Exponent,
    Place,
    Register,
    Status,
    Unit,
)
from decsim.machine.microword import Instruction, indexed_words, writes
from decsim.machine.modes import MODE_COUNTS
from decsim.machine.number import Number
from decsim.machine.numbers.ieee import QUIET

Cell = tuple[int, ...]
Cells = list[Cell]
Assumed = tuple[int, bool] | None  # a bit's index, and the value that the word must leave in it

EXPONENTS = REGISTERS  # where each kind of cell begins
BITS = EXPONENTS + FIRST_MODE + len(MODE_NAMES)
PRODUCT = BITS + len(BIT_NAMES)  # the multiplier's, in double length
STORE = PRODUCT + 1  # a sign, an exponent and a mantissa for each word

NO, YES, MAYBE = (0, 0), (1, 1), (0, 1)
ANY_INTEGER = (-(1 << 15), (1 << 15) - 1)
_FAR = 1 << 20
_RELATIONS = {Status.LESS: (-_FAR, -1), Status.EQUAL: (0, 0), Status.GREATER: (1, _FAR)}


def hull(a: Cell, b: Cell) -> Cell:
    if a == b:
        return a
    low, high = a[0] if a[0] < b[0] else b[0], a[1] if a[1] > b[1] else b[1]
    return (low, high) if len(a) == 2 else (low, high, min(a[2], b[2]))


def joined(first: Cells, second: Cells) -> Cells:
    return [a if a is b else hull(a, b) for a, b in zip(first, second, strict=True)]


def cell_of(place: Place) -> int:
    return place.index + {Register: 0, Exponent: EXPONENTS, Bit: BITS}[type(place)]


def _overlap(cell: Cell, low: int, high: int) -> Cell | None:
    low, high = max(cell[0], low), min(cell[1], high)
    return (low, high, *cell[2:]) if low <= high else None


def _within(cell: Cell, low: int, high: int) -> Cell:
    """Whether a value lies between two others, as a bit."""
    if cell[1] < low or cell[0] > high:
        return NO
    return YES if low <= cell[0] and cell[1] <= high else MAYBE


def _narrowed(cell: Cell, low: int, high: int, inside: bool) -> Cell | None:
    """The part of a cell that lies between two values, or the hull of what does not."""
    if inside:
        return _overlap(cell, low, high)
    below, above = _overlap(cell, cell[0], low - 1), _overlap(cell, high + 1, cell[1])
    return cell if below and above else below or above


class IntervalMachine:
    """The modules of `decsim.machine` say what each operation does to single values."""

    def __init__(self, image: Image) -> None:
        self._image, self.width = image, image.description.width
        self._one = 10**self.width
        self._limit = 10 * self._one
        self.zero: Cell = (0, 0, self.width + 1)
        self.any_mantissa: Cell = (0, self._limit - 1, 0)
        self._any_fraction: Cell = (0, self._one - 1, 0)
        self._constants = cache(self._constants_between)
        self._written = [
            {cell_of(place) for each in word.values() for place in writes(each)}
            for word in image.program
        ]

    def start(self, arity: int) -> Cells:
        """A call on any machine numbers, in a session with any state and any modes."""
        image, machine = self._image, self._image.description
        cells = [self.zero] * REGISTERS + [NO] * (PRODUCT - EXPONENTS) + [self.zero]
        for word in range(image.store_words):
            kept = word in image.state_words
            cells += (MAYBE, ANY_INTEGER, self.any_mantissa) if kept else (NO, NO, self.zero)
        for counter, count in MODE_COUNTS.items():
            cells[EXPONENTS + counter] = 0, count - 1
        exponents = 1 - machine.emax, QUIET if machine.ieee else machine.emax + 1
        for register in ARGUMENTS[:arity]:
            cells[register] = 0, self._one - 10**machine.guard, machine.guard
            cells[EXPONENTS + register] = exponents
            cells[BITS + register] = MAYBE
        return cells

    def widened(self, old: Cells, new: Cells) -> Cells:
        """Both, with each end that has moved taken far enough that it will soon stop."""
        cells = joined(old, new)
        for place, (was, now) in enumerate(zip(old, cells, strict=True)):
            if was != now and place == PRODUCT:
                cells[place] = 0, self._one**2 - 1, 0
            elif was != now and len(now) == 3:
                cells[place] = self._any_fraction if now[1] < self._one else self.any_mantissa
            elif was != now and not (
                BITS <= place < STORE or (place % 3 == STORE % 3 and place >= STORE)
            ):
                cells[place] = tuple(
                    a if a == b else far for a, b, far in zip(was, now, ANY_INTEGER, strict=True)
                )
        return cells

    def execute(self, address: int, old: Cells, assumed: Assumed = None) -> Cells | None:
        """The cells after a word; None if it cannot leave what is `assumed`."""
        word, new = self._image.program[address], old.copy()
        if Unit.LOGIC in word:  # first, as in the reference engine
            self._logic(word[Unit.LOGIC], old, new)
        for unit, instruction in word.items():
            if unit is Unit.SUMMATOR:
                if not self._summator(instruction, old, new, assumed, self._written[address]):
                    return None
            elif unit is Unit.EXPONENT:
                if not self._exponent(instruction, old, new, assumed, self._written[address]):
                    return None
            elif unit is Unit.SHIFTER:
                self._shifter(instruction, old, new)
            elif unit is Unit.ROM:
                place = instruction.operands["address"]
                low, high = old[EXPONENTS + place.base]
                loaded = self._constants(low + place.offset, high + place.offset)
                _write_number(new, instruction.operands["d"].index, loaded)
            elif unit is Unit.BUS:
                self._bus(instruction, old, new)
            elif unit is Unit.MULTIPLIER:
                if not self._multiplier(instruction, old, new, assumed):
                    return None
            elif unit is Unit.DIVIDER and "d" in instruction.operands:
                new[instruction.operands["d"].index] = self._any_fraction
                new[BITS + Status.STICKY] = hull(new[BITS + Status.STICKY], YES)
        if assumed:
            index, value = assumed
            if value not in new[BITS + index]:
                return None
            new[BITS + index] = YES if value else NO
        return new

    def _logic(self, instruction: Instruction, old: Cells, new: Cells) -> None:
        name, operands = instruction
        p, q = _bit(old, operands["p"]), _bit(old, operands.get("q", FALSE))
        found = [
            a & b if name == "both" else a ^ b if name == "differ" else a | b for a in p for b in q
        ]
        new[BITS + operands["t"].index] = min(found), max(found)

    def _summator(
        self, instruction: Instruction, old: Cells, new: Cells, assumed: Assumed, written: set[int]
    ) -> bool:
        name, operands = instruction
        first, second = operands["a"].index, operands["b"].index
        a, b, c = old[first], old[second], _bit(old, operands.get("c", FALSE))
        zeros, wrap = 0 if c[1] else min(a[2], b[2]), self._limit
        if name == "add":
            raw = a[0] + b[0] + c[0], a[1] + b[1] + c[1]
        else:
            raw = (-c[1], -c[0]) if first == second else (a[0] - b[1] - c[1], a[1] - b[0] - c[0])
            wrap = -wrap
        ways: dict[int, Cell] = {}  # the total without a carry, and with one
        for carry in 0, 1:
            total = _overlap(
                (raw[0] - carry * wrap, raw[1] - carry * wrap, zeros), 0, self._limit - 1
            )
            if total and assumed and assumed[0] == Status.ZERO:
                total = _narrowed(total, 0, 0, assumed[1])
            elif total and assumed and assumed[0] == Status.SPILL:
                total = _narrowed(total, self._one, self._limit, assumed[1])
            if total and assumed != (Status.CARRY, not carry):
                ways[carry] = total
        if not ways:
            return False
        low, high = min(ways), max(ways)
        total = hull(ways[low], ways[high])
        new[BITS + Status.CARRY] = low, high
        new[BITS + Status.ZERO] = _within(total, 0, 0)
        new[BITS + Status.SPILL] = _within(total, self._one, self._limit)
        if name != "add" and low == high and first != second:  # so the operands differ by the total
            least, most = total[0] + low * wrap + c[0], total[1] + low * wrap + c[1]
            a, b = (
                _overlap(a, least + b[0], most + b[1]) or a,
                _overlap(b, a[0] - most, a[1] - least) or b,
            )
            for index, cell in (first, a), (second, b):
                if index and index not in written:
                    new[index] = cell
        if name == "trysub" and high:
            target = operands["d"].index
            kept = _overlap(a, 0, b[1] - 1) or a if target == first else old[target]
            new[target] = kept if low else hull(kept, ways[0])
        elif name != "compare":
            new[operands["d"].index] = total
        return True

    def _multiplier(
        self, instruction: Instruction, old: Cells, new: Cells, assumed: Assumed
    ) -> bool:
        name, operands = instruction
        if name == "multiply":
            a, b = (self._cut(old[operands[slot].index], self._one) for slot in "ab")
            new[PRODUCT] = a[0] * b[0], a[1] * b[1], a[2] + b[2]
            return True
        product: Cell | None = old[PRODUCT]
        normal = self._one**2 // 10, self._one**2
        if assumed and assumed[0] == Status.NORMAL:
            product = _narrowed(old[PRODUCT], *normal, assumed[1])
        if not product:
            return False
        low, high, zeros = new[PRODUCT] = product
        dropped = {"high": self.width, "tenfold": self.width - 1, "low": 0}[name]
        taken = low // 10**dropped, high // 10**dropped, max(zeros - dropped, 0)
        new[operands["d"].index] = self._cut(taken, self._one if name == "low" else self._limit)
        new[BITS + Status.NORMAL] = _within(product, *normal)
        if zeros < dropped:
            new[BITS + Status.STICKY] = hull(new[BITS + Status.STICKY], YES)
        return True

    def _cut(self, cell: Cell, limit: int) -> Cell:
        """A mantissa without its tetrads from a power of ten up."""
        low, high, zeros = cell
        zeros = min(zeros, self.width + 1)
        if low // limit == high // limit:
            return low % limit, high % limit, zeros
        return 0, max(limit - 10**zeros, 0), zeros

    def _exponent(
        self, instruction: Instruction, old: Cells, new: Cells, assumed: Assumed, written: set[int]
    ) -> bool:
        name, operands = instruction
        x, y = _integer(old, operands.get("x", 0)), _integer(old, operands["y"])
        result: Cell | None
        if name == "ehalf":
            result = y[0] >> 1, y[1] >> 1
        elif name == "eand" and x[0] == x[1] and y[0] == y[1]:
            result = (x[0] & y[0],) * 2
        elif name == "eand":
            highs = [each[1] for each in (x, y) if each[0] >= 0]
            result = (0, min(highs)) if highs else ANY_INTEGER
        elif name in ("eset", "eadd"):
            result = x[0] + y[0], x[1] + y[1]
        else:
            result = x[0] - y[1], x[1] - y[0]
        if assumed and assumed[0] in _RELATIONS:
            if not (result := _narrowed(result, *_RELATIONS[Status(assumed[0])], assumed[1])):
                return False
            low, high = result
            bounds = {}  # of the operands, as the result has them
            if name in ("eset", "eadd"):
                bounds = {"x": (low - y[1], high - y[0]), "y": (low - x[1], high - x[0])}
            elif name in ("esub", "ecompare"):
                bounds = {"x": (low + y[0], high + y[1]), "y": (x[0] - high, x[1] - low)}
            for slot, ends in bounds.items():
                operand = operands.get(slot)
                if (
                    isinstance(operand, Exponent)
                    and operand.index
                    and cell_of(operand) not in written
                ):
                    place = cell_of(operand)
                    new[place] = _overlap(old[place], *ends) or old[place]
        for status, ends in _RELATIONS.items():
            new[BITS + status] = _within(result, *ends)
        if "e" in operands and (index := operands["e"].index) not in MODE_COUNTS:
            new[EXPONENTS + index] = result if _within(result, *ANY_INTEGER) == YES else ANY_INTEGER
        elif "e" in operands:
            new[EXPONENTS + index] = _overlap(result, 0, MODE_COUNTS[index] - 1) or NO
        return True

    def distance(self, instruction: Instruction, cells: Cells) -> Cell:
        """The tetrads that `shl` or `shr` moves, or the zeros that `zeros` counts."""
        name, operands = instruction
        if name == "zeros":
            low, high, _ = cells[operands["a"].index]
            if high >= self._one:
                return 0, self.width
            return self.width - len(str(high or "")), self.width - len(str(low or ""))
        return tuple(max(0, min(n, self.width + 1)) for n in _integer(cells, operands["n"]))

    def _shifter(self, instruction: Instruction, old: Cells, new: Cells) -> None:
        name, operands = instruction
        low, high, zeros = old[operands["d" if name == "put" else "a"].index]
        if name == "zeros":
            new[cell_of(operands["e"])] = self.distance(instruction, old)
        elif name == "get":
            new[cell_of(operands["e"])] = 0, min(high, 9)
        elif name == "put":
            first, last = _integer(old, operands["n"])
            least, most = (max(0, min(each, 9)) for each in _integer(old, operands["v"]))
            if low == high and 0 <= first == last <= self.width:
                unit = 10 ** (self.width - first)
                rest, zeros = low - low // unit % 10 * unit, min(zeros, self.width - first)
                found: Cell = rest + least * unit, rest + most * unit, zeros
                found = _known(found[0], self.width) if least == most else found
            elif (first, last) == NO and not most:
                found = self._cut((low, high, zeros), self._one)
            else:
                most = self._one if first > 0 and high < self._one else self._limit
                found = 0, most - 1, max(0, min(zeros, self.width - last))
            new[operands["d"].index] = found
        elif name == "shl":
            least, most = self.distance(instruction, old)
            moved = low * 10**least, high * 10**most, zeros + least
            new[operands["d"].index] = self._cut(moved, self._limit)
        else:
            least, most = self.distance(instruction, old)
            new[operands["d"].index] = low // 10**most, high // 10**least, max(zeros - most, 0)
            new[BITS + Status.LOST] = MAYBE if most > zeros else NO
            if most > zeros:
                new[BITS + Status.STICKY] = hull(new[BITS + Status.STICKY], YES)

    def _bus(self, instruction: Instruction, old: Cells, new: Cells) -> None:
        name, operands = instruction
        if name == "move":
            return _write_number(new, operands["d"].index, _number(old, operands["a"].index))
        words = indexed_words(instruction, self._image.store_words)
        low, high = _integer(old, operands["n"])
        places = [STORE + 3 * word for word in words[max(low, 0) : max(high + 1, 0)]]
        if name == "recall":
            held = [old[place : place + 3] for place in places]
            held += [[NO, NO, self.zero]] * (low < 0 or high >= len(words))
            return _write_number(new, operands["d"].index, _hull_of(held))
        for place in places:
            saved = _number(old, operands["a"].index)
            new[place : place + 3] = saved if low == high else joined(saved, old[place : place + 3])
        return None

    def _constants_between(self, first: int, last: int) -> Cells:
        """A load from outside the ROM ends the call, so it needs no value."""
        constants = self._image.constants[max(first, 0) : max(last + 1, 0)]
        return _hull_of([*map(_exactly, constants)] or [[NO, NO, self.zero]])


def _known(mantissa: int, width: int) -> Cell:
    return mantissa, mantissa, width + 1 - len(f"{mantissa:0{width + 1}}".rstrip("0"))


def _exactly(number: Number) -> Cells:
    mantissa = _known(int("".join(map(str, number.mantissa))), len(number.mantissa) - 1)
    return [YES if number.negative else NO, (number.exponent,) * 2, mantissa]


def _hull_of(numbers: Sequence[Cells]) -> Cells:
    found = numbers[0]
    for number in numbers[1:]:
        found = joined(found, number)
    return found


def _bit(cells: Cells, bit: Bit) -> Cell:
    low, high = cells[BITS + bit.index]
    return (1 - high, 1 - low) if bit.inverted else (low, high)


def _integer(cells: Cells, operand: Any) -> Cell:
    return (operand, operand) if isinstance(operand, int) else cells[EXPONENTS + operand.index]


def _number(cells: Cells, register: int) -> Cells:
    return [cells[BITS + register], cells[EXPONENTS + register], cells[register]]


def _write_number(cells: Cells, register: int, number: Cells) -> None:
    cells[BITS + register], cells[EXPONENTS + register], cells[register] = number
