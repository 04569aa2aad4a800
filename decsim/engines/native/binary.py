"""Decimal arithmetic on a mantissa that is held as a whole number, in one of the host's words."""

from collections.abc import Iterator, Sequence

from decsim.engines.native import bcd
from decsim.engines.native.ir import Cell, Value, table
from decsim.machine.description import Description
from decsim.machine.number import Number

LONGEST = 18  # tetrads: nine times such a number still fits in 63 bits

_POWERS: list[int] = [10**k for k in range(LONGEST + 1)]
_SHIFTS = [(power - 1).bit_length() for power in _POWERS]
_NUMBER_BITS = 60


class Integers:
    """The operations of `bcd.Tetrads`, for a register of at most `LONGEST` tetrads."""

    bits = 64

    def __init__(self, machine: Description) -> None:
        self.machine, self._length, self._width = machine, machine.length, machine.width

    def tables(self) -> Iterator[str]:
        """A product with a reciprocal, and a shift, divide a number of 60 bits exactly."""
        pairs = zip(_POWERS, _SHIFTS, strict=True)
        yield table("@powers", 64, _POWERS)
        yield table("@shifts", 64, _SHIFTS)
        yield table("@reciprocals", 64, [-(-(1 << _NUMBER_BITS + s) // p) for p, s in pairs])

    def constant(self, number: Number) -> int:
        return int("".join(map(str, number.mantissa)))

    def largest(self, digits: int) -> int:
        return _POWERS[digits] - 1

    def add(self, a: Value, b: Value, carry: Value) -> tuple[Value, Value]:
        total, limit = a + b + carry.sized(64), _POWERS[self._length]
        carry = total > limit - 1
        return carry.choose(total - limit, total), carry

    def subtract(self, a: Value, b: Value, borrow: Value) -> tuple[Value, Value]:
        total = a - b - borrow.sized(64)
        borrow = total < 0
        return borrow.choose(total + _POWERS[self._length], total), borrow

    def last(self, a: Value, digits: Value | int) -> Value:
        """As a rule there are no more, so the division is kept out of the way."""
        digits = a.like(digits).sized(64)
        power = _looked_up("@powers", digits)
        return a.code.rarely(~a.below(power), lambda: a - _above(a, digits) * power, a)

    def shifted_left(self, a: Value, places: Value) -> Value:
        return self.last(a, places.like(self._length) - places) * _looked_up("@powers", places)

    def shifted_right(self, a: Value, places: Value) -> tuple[Value, Value]:
        shifted = _above(a, places)
        return shifted, (shifted * _looked_up("@powers", places)).differs(a)

    def tetrad(self, a: Value, place: Value) -> Value:
        return _above(a, place) - _above(a, place + 1) * 10

    def with_tetrad(self, a: Value, place: Value, digit: Value) -> Value:
        return a + (digit.sized(64) - self.tetrad(a, place)) * _looked_up("@powers", place)

    def zeros(self, a: Value) -> Value:
        fraction = self.last(a, self._width)
        about = (a.like(64) - fraction.leading_zeros()) * 1233 >> 12  # 1233/4096 is nearly lg 2
        digits = about + (~fraction.below(_looked_up("@powers", about))).sized(64)
        return (a.like(self._width) - digits).sized(32)

    def product(self, a: Value, b: Value) -> tuple[Value, Value]:
        """Its upper half is estimated from a reciprocal, which falls short by 2 at most."""
        power, whole = _POWERS[self._width], a.sized(128) * b.sized(128)
        shift = power.bit_length() - 1
        high = ((whole >> shift).sized(64).sized(128) * ((1 << 64 + shift) // power) >> 64).sized(
            64
        )
        low = whole.sized(64) - high * power
        for _ in range(2):
            is_over = low > power - 1
            high, low = high + is_over.sized(64), is_over.choose(low - power, low)
        return high, low

    def packed(self, a: Value) -> Value:
        """A fraction, as `bcd.Tetrads` holds it."""
        limbs = []
        for _ in range(0, self._width, bcd.LIMB_DIGITS):
            upper = a // bcd.LIMB
            limbs.append(a - upper * bcd.LIMB)
            a = upper
        return bcd.from_limbs(limbs, bcd.register_bits(self._length))

    def from_groups(self, tail: Value, groups: Sequence[Value]) -> Value:
        head = groups[0] + groups[1] * bcd.GROUP if groups[1:] else groups[0]
        return head * _POWERS[self.machine.guard] + tail

    def to_groups(self, a: Value, count: int) -> list[Value]:
        head = a // _POWERS[self.machine.guard]
        upper = head // bcd.GROUP
        return [a - head * _POWERS[self.machine.guard], head - upper * bcd.GROUP, upper][
            : count + 1
        ]


def _looked_up(name: str, index: Value) -> Value:
    return Cell(index.code, 64, name).at(index.sized(64)).load()


def _above(a: Value, digits: Value) -> Value:
    """Without its last digits."""
    product = (a << 64 - _NUMBER_BITS).sized(128) * _looked_up("@reciprocals", digits).sized(128)
    return (product >> 64).sized(64) >> _looked_up("@shifts", digits)
