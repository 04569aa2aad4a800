"""Decimal arithmetic on tetrads packed into one wide binary integer, all of them at once."""

from collections.abc import Callable, Iterator, Sequence

from decsim.engines.native.ir import Cell, Value, table
from decsim.engines.session_memory import mantissa_bytes
from decsim.machine.description import Description
from decsim.machine.number import Number

LIMB_DIGITS = 8  # products are made in base 10⁸, where a column's sum fits in 64 bits
LIMB = 10**LIMB_DIGITS
GROUP_DIGITS = 2 * LIMB_DIGITS  # of each integer in which a number comes and goes
GROUP = 10**GROUP_DIGITS


def register_bits(length: int) -> int:
    return 8 * mantissa_bytes(length)


def mask(tetrads: int) -> int:
    return (1 << 4 * tetrads) - 1


class Tetrads:
    """The operations on mantissas. A tetrad's `place` counts from the last."""

    def __init__(self, machine: Description) -> None:
        self.machine, self.bits = machine, register_bits(machine.length)
        self._length, self._width = machine.length, machine.width

    def tables(self) -> Iterator[str]:
        yield table("@units", self.bits, (1 << 4 * place for place in range(self._length)))

    def constant(self, number: Number) -> int:
        return number.packed & mask(self._length)

    def largest(self, digits: int) -> int:
        return mask(digits)

    def add(self, a: Value, b: Value, carry: Value) -> tuple[Value, Value]:
        """The sum and the carry. With 6 added to each tetrad, a decimal carry is a binary one."""
        biased = a + 6 * _ones(self._length)
        total = biased + b + carry.sized(a.bits)
        kept_its_six = ~(total ^ biased ^ b)
        return _less_six(total, kept_its_six, self._length), total > mask(self._length)

    def subtract(self, a: Value, b: Value, borrow: Value) -> tuple[Value, Value]:
        """The difference and the borrow. A tetrad that borrowed got 16, which is 6 too many."""
        total = a - b - borrow.sized(a.bits)
        return _less_six(total, total ^ a ^ b, self._length), total < 0

    def last(self, a: Value, digits: int) -> Value:
        return a & mask(digits)

    def shifted_left(self, a: Value, places: Value) -> Value:
        return (a << (places * 4).sized(a.bits)) & mask(self._length)

    def shifted_right(self, a: Value, places: Value) -> tuple[Value, Value]:
        """The result, and whether a digit other than 0 was lost."""
        distance = (places * 4).sized(a.bits)
        return a >> distance, ((a >> distance) << distance).differs(a)

    def tetrad(self, a: Value, place: Value) -> Value:
        return (a >> (place * 4).sized(a.bits)) & 15

    def with_tetrad(self, a: Value, place: Value, digit: Value) -> Value:
        unit = Cell(a.code, a.bits, "@units").at(place).load()
        return _each_word(lambda a, unit: a & ~(unit * 15) | unit * digit.sized(64), a, unit)

    def zeros(self, a: Value) -> Value:
        """After the point."""
        leading = (a & mask(self._width)).leading_zeros().sized(32)
        return (leading - (a.bits - 4 * self._width)) >> 2

    def product(self, a: Value, b: Value) -> tuple[Value, Value]:
        """The upper half and the lower, of two fractions."""
        whole = _product(a, b, self._width)
        return whole >> 4 * self._width, whole & mask(self._width)

    def packed(self, a: Value) -> Value:
        return a

    def from_groups(self, tail: Value, groups: Sequence[Value]) -> Value:
        """From the guard digits, and from the others in groups, the lowest first."""
        limbs = []
        for group in tail, *groups:
            upper = group // LIMB
            limbs += [group - upper * LIMB, upper]
        head = from_limbs(limbs[2:][: self.machine.digits // LIMB_DIGITS + 1], self.bits)
        return head << 4 * self.machine.guard | from_limbs(limbs[:2], self.bits)

    def to_groups(self, a: Value, count: int) -> list[Value]:
        """The inverse: the guard digits, and then so many groups."""
        limbs = to_limbs(a & mask(self.machine.guard), GROUP_DIGITS)
        limbs += to_limbs(a >> 4 * self.machine.guard, count * GROUP_DIGITS)
        return [upper * LIMB + lower for lower, upper in zip(limbs[::2], limbs[1::2], strict=True)]


def _each_word(function: Callable[[Value, Value], Value], a: Value, b: Value) -> Value:
    """A function of 64 bits at a time, where nothing carries from one word to the next."""
    found = a.like(0)
    for start in range(0, a.bits, 64):
        found |= function((a >> start).sized(64), (b >> start).sized(64)).sized(a.bits) << start
    return found


def _ones(tetrads: int) -> int:
    return mask(tetrads) // 15


def _less_six(total: Value, marks: Value, length: int) -> Value:
    """Take 6 from each tetrad that has a mark in the bit just above it."""
    marks = (marks >> 4) & _ones(length)
    return _each_word(lambda total, marks: total - marks * 6, total, marks) & mask(length)


def to_limbs(packed: Value, digits: int) -> list[Value]:
    """Base 10⁸, the lowest first. Neighbours merge in three steps: 2, 4 and 8 digits."""
    limbs = []
    for start in range(0, digits, 2 * LIMB_DIGITS):
        word = (packed >> 4 * start).sized(64)
        word -= ((word >> 4) & 0x0F0F_0F0F_0F0F_0F0F) * (16 - 10)
        word -= ((word >> 8) & 0x00FF_00FF_00FF_00FF) * (256 - 100)
        word -= ((word >> 16) & 0x0000_FFFF_0000_FFFF) * (65536 - 10000)
        limbs += [word & 0xFFFF_FFFF, word >> 32]
    return limbs[: -(-digits // LIMB_DIGITS)]


def from_limbs(limbs: Sequence[Value], bits: int) -> Value:
    """The inverse of `to_limbs`. Each multiplication and shift divides several lanes exactly."""
    packed = limbs[0].code.constant(bits, 0)
    for place, word in enumerate(limbs):
        word += word // 10000 * (2**32 - 10000)
        word += (((word * 5243) >> 19) & 0x0000_007F_0000_007F) * (65536 - 100)
        word += (((word * 103) >> 10) & 0x000F_000F_000F_000F) * (16 - 10)
        word = (word | (word >> 8)) & 0x0000_FFFF_0000_FFFF
        word = (word | (word >> 16)) & 0xFFFF_FFFF
        packed |= word.sized(bits) << 4 * LIMB_DIGITS * place
    return packed


def _product(a: Value, b: Value, digits: int) -> Value:
    """All the tetrads of a·b, in an integer twice as wide."""
    left, right = to_limbs(a, digits), to_limbs(b, digits)
    column, limbs = a.code.constant(64, 0), []
    for place in range(-(-2 * digits // LIMB_DIGITS)):
        for k, limb in enumerate(left):
            if 0 <= place - k < len(right):
                column += limb * right[place - k]
        carry = column // LIMB
        limbs.append(column - carry * LIMB)
        column = carry
    return from_limbs(limbs, 2 * a.bits)


def recoded_magnitudes(packed: Value, digits: int) -> Value:
    """The sizes of the digits recoded to −5 … 5, with one more tetrad for the leading 0 or 1."""
    negative = ((packed + 3 * _ones(digits)) >> 3) & _ones(digits)  # 1 in each tetrad from 5 up
    raised = packed + (negative << 4)
    complemented = raised & ((negative << 4) - negative)
    return raised - complemented + ((negative << 3 | negative << 1) - complemented)


def digit_sum(packed: Value) -> Value:
    total = packed.code.constant(64, 0)
    for start in range(0, packed.bits, 64):
        word = (packed >> start).sized(64)
        pairs = (word & 0x0F0F_0F0F_0F0F_0F0F) + ((word >> 4) & 0x0F0F_0F0F_0F0F_0F0F)
        total += (pairs * 0x0101_0101_0101_0101) >> 56
    return total
