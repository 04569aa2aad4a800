"""Decimal arithmetic on tetrads packed into one wide binary integer, all of them at once."""

from collections.abc import Sequence

from decsim.engines.native.ir import Value
from decsim.engines.session_memory import mantissa_bytes

LIMB_DIGITS = 8  # products are made in base 10⁸, where a column's sum fits in 64 bits
LIMB = 10**LIMB_DIGITS


def register_bits(length: int) -> int:
    return 8 * mantissa_bytes(length)


def mask(tetrads: int) -> int:
    return (1 << 4 * tetrads) - 1


def add(a: Value, b: Value, carry: Value, length: int) -> tuple[Value, Value]:
    """The sum and the carry. With 6 added to each tetrad, a decimal carry is a binary one."""
    biased = a + 6 * _ones(length)
    total = biased + b + carry.sized(a.bits)
    kept_its_six = ~(total ^ biased ^ b)
    return _less_six(total, kept_its_six, length), total > mask(length)


def subtract(a: Value, b: Value, borrow: Value, length: int) -> tuple[Value, Value]:
    """The difference and the borrow. A tetrad that borrowed got 16, which is 6 too many."""
    total = a - b - borrow.sized(a.bits)
    return _less_six(total, total ^ a ^ b, length), total < 0


def _ones(tetrads: int) -> int:
    return mask(tetrads) // 15


def _less_six(total: Value, marks: Value, length: int) -> Value:
    """Take 6 from each tetrad that has a mark in the bit just above it."""
    marks = (marks >> 4) & _ones(length)
    return (total - ((marks << 2) | (marks << 1))) & mask(length)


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


def product(a: Value, b: Value, digits: int) -> Value:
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
