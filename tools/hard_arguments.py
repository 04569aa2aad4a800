"""Seeded arguments whose results are exact, ties, or very near a rounding boundary.

A boundary is a machine number or the midpoint of two, so the same arguments serve every mode.
"""

import decimal
import random
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from tools.correct_rounding import (
    ANGULAR,
    BINARY,
    CIRCULAR,
    EXPONENTIALS,
    LOGARITHMS,
    approximate,
    fraction,
    mp,
    real,
    true_value,
)

KINDS = ("ordinary", "short", "neighbour", "exact", "extreme", "inverse image", "searched")

_PAIRS = [
    *(("ln", "exp"), ("log10", "exp10"), ("log2", "exp2"), ("log1p", "expm1")),
    *((name, f"a{name}") for name in (*CIRCULAR, "sinh", "cosh", "tanh")),
]
_INVERSES = dict(_PAIRS) | {inverse: name for name, inverse in _PAIRS}
_REMAINDERS = ("fmod", "remainder")
_SCANNED = 100_000  # neighbours of an argument

Arguments = tuple[Any, ...]


class Case(NamedTuple):
    kind: str
    function: str
    args: tuple[Decimal, ...]


@cache
def cases(
    name: str,
    digits: int,
    emax: int,
    angle: str,
    count: int,
    seed: int = 0,
    kinds: tuple[str, ...] = KINDS,
) -> list[Case]:
    """Up to `count` calls of each kind."""
    source = _Source(name, digits, emax, angle if name in ANGULAR else "rad", seed)
    found: dict[Arguments, Case] = {}
    with decimal.localcontext(decimal.Context(150)), mp.workdps(3 * digits + 60):
        for kind in kinds:
            draw, wanted = getattr(source, kind.replace(" ", "_")), len(found) + count
            for _ in range(4 * count):
                args = tuple(map(source.held, draw()))
                if args and all(not x or abs(x.adjusted()) <= emax for x in args):
                    found.setdefault(args, Case(kind, name, args))
                if len(found) == wanted:
                    break
    return list(found.values())


class _Source:
    """A method for each kind draws one call's arguments, or () if that draw came to nothing."""

    def __init__(self, name: str, digits: int, emax: int, angle: str, seed: int) -> None:
        self.name, self.digits, self.emax, self.angle = name, digits, emax, angle
        self.context = decimal.Context(digits)
        generator = random.Random(f"{name} {digits} {angle} {seed}")
        self.pick, self.between = generator.choice, generator.randint

    def held(self, x: Any) -> Decimal:
        """The nearest machine number."""
        if isinstance(x, int | str | Decimal):
            return self.context.create_decimal(x)
        return self.context.divide(
            *(x if isinstance(x, Fraction) else fraction(x)).as_integer_ratio()
        )

    def number(self, low: int, high: int, length: int | None = None) -> Decimal:
        """A positive number of `length` digits, in a decade from 10^low to 10^high."""
        length = length or self.digits
        mantissa = self.between(10 ** (length - 1), 10**length - 1)
        return Decimal(mantissa).scaleb(self.between(low, high) - length + 1)

    def few_digits(self, low: int, high: int) -> Decimal:
        return self.number(low, high, self.pick([1, 1, 1, 2, 2, 3]))

    def any_length(self, low: int, high: int) -> Decimal:
        return self.number(low, high, self.between(1, self.digits))

    def sign(self) -> int:
        return self.pick([1, -1])

    def beside(self, point: Any) -> Decimal:
        """A number a few ulps from `point`, or a short step of any size from it."""
        x = self.held(point)
        step = self.pick([self.between(0, 12), self.few_digits(0, self.digits - 2)])
        return self.held(x + self.sign() * Decimal(step).scaleb(x.adjusted() - self.digits))

    def in_domain(self, x: Decimal) -> Decimal:
        """An argument of a function of one argument, made from a positive number."""
        if self.name == "acosh":
            return x + (x < 1)
        if self.name in ("asin", "acos", "atanh") and x > 1:
            x = x.scaleb(-x.adjusted() - 1)
        positive = self.name in LOGARITHMS and (self.name != "log1p" or x >= 1)
        return x if positive else x * self.sign()

    def ordinary(self) -> Arguments:
        if self.name == "pow":
            return self.number(-2, 2), self.sign() * self.number(-2, 1)
        if self.name in BINARY:
            return self.sign() * self.number(-1, 3), self.sign() * self.number(-1, 2)
        return (self.in_domain(self.number(-3, 2 if self.name in ANGULAR else 1)),)

    def short(self) -> Arguments:
        """A series in a short argument has short terms, with runs of zeros or nines between."""
        reach = self.digits + 10
        x = self.few_digits(*self.pick([(-reach, -1), (-reach, -1), (-2 * reach, reach), (-1, 2)]))
        if self.name == "pow":
            return self.few_digits(-3, 3), self.sign() * x
        if self.name in BINARY:
            other = self.pick([Decimal(1), self.few_digits(-1, 1), self.any_length(-1, 1)])
            return (self.sign() * x, self.sign() * other)[:: self.pick([1, 1, -1])]
        return (self.in_domain(x),)

    def neighbour(self) -> Arguments:
        """Next to 1, and next to the exact cases, zeros and poles."""
        if self.name == "pow" and self.between(0, 2):
            power = self.pick([self.few_digits(-2, 1), self.few_digits(0, self.digits), "0.5"])
            return self.beside(1), self.sign() * Decimal(power)
        if self.name in BINARY:
            args, place = list(self.exact()), self.between(0, 1)
            args[place] = self.beside(args[place])
            return tuple(args)
        if self.name in CIRCULAR and self.angle == "rad":
            return (self.beside(self.between(-12, 12) * mp.pi / self.pick([2, 2, 4, 6]) or 1),)
        return (self.in_domain(abs(self.beside(self.pick([1, *self.exact()])))),)

    def exact(self) -> Arguments:
        """Exact results and ties, and calls that only look like them."""
        name, digits, sign = self.name, self.digits, self.sign()
        if name in BINARY:
            return getattr(self, f"_exact_{'fmod' if name in _REMAINDERS else name}")()
        if name in ("log2", "log10"):
            return (Decimal(int(name[3:])) ** self.between(-3 * digits // 2, 4 * digits),)
        if name in ("exp2", "exp10"):  # 2⁻ⁿ ends in 5, so one of them is a tie
            tie = next(n for n in range(200) if 5**n > 10**digits)
            return (self.pick([-tie, 1 - tie, -tie - 1, self.between(-2 * digits, 4 * digits)]),)
        if name == "cbrt":
            return (sign * self.number(-9, 9, self.between(1, -(-digits // 3))) ** 3,)
        if name in CIRCULAR and self.angle != "rad":
            step = 15 if self.angle == "deg" else 25
            return (step * self.between(-48, 48) * 10 ** self.pick([0, 0, 0, 1, 5, 40]),)
        return (sign * Decimal(self.pick(["0", "0.5", "1", "2"])),)

    def _exact_pow(self) -> Arguments:
        """(r^q)^(p/q), where r^p fits, is a tie, or is just too long."""
        degree = self.pick(
            [q for q in (1, 2, 2, 2, 4, 5, 8, 10, 16, 20, 25) if q < 3 * self.digits]
        )
        longest = max(1, self.digits // max(degree, 2))
        root = self.pick([2, 5, self.between(2, 10 ** self.between(1, longest) - 1)])
        if self.between(0, 1) and root > 10:
            root += 5 - root % 10
        root = root if root**degree < 10**self.digits else 2
        too_long = next(p for p in range(200) if root**p >= 10**self.digits)
        power = self.pick([too_long, too_long, self.between(1, too_long)])
        power *= self.sign() if root in (2, 4, 5, 8, 16, 25) else 1
        x = Decimal(root).scaleb(self.between(-1, 1) - len(str(root)) + 1) ** degree
        return x * (self.sign() if degree == 1 else 1), Decimal(power) / degree

    def _exact_hypot(self) -> Arguments:
        """Pythagorean triples; in some the hypotenuse has one digit too many, and it is a 5."""
        m = self.between(2, 10 ** self.between(1, self.digits // 2) // 2)
        n = self.between(1, m - 1)
        legs, factor = (m * m - n * n, 2 * m * n), 1
        if self.between(0, 1):
            factor = (10**self.digits // (m * m + n * n) // 10 + 1) * 10 + 5
        scale = self.between(-self.digits - 3, 3)
        return tuple(self.sign() * Decimal(factor * leg).scaleb(scale) for leg in legs)

    def _exact_atan2(self) -> Arguments:
        size = self.any_length(-9, 9)
        return self.between(-1, 1) * size, self.between(-1, 1) * size

    def _exact_fmod(self) -> Arguments:
        """Whole and half multiples."""
        y = self.number(-3, 3, self.between(1, self.digits // 2))
        halves = self.between(0, 10 ** self.between(1, self.digits // 2))
        return self.sign() * y * halves / 2, self.sign() * y * (self.between(0, 15) > 0)

    def _far(self) -> Decimal:
        top = self.emax
        ends = Decimal(1).scaleb(-top), self.context.next_minus(Decimal(10).scaleb(top))
        decades = self.pick([(-top, top), (-top, 2 - top), (top - 2, top)])
        return self.pick([*ends, self.any_length(*decades), self.number(*decades)])

    def extreme(self) -> Arguments:
        """The ends of the range, in the arguments or in the result."""
        name = self.name
        edge = mp.mpf(10) ** self.pick([self.emax + 1, -self.emax])
        if name == "pow":
            x = self.pick([self._far(), self.beside(1), self.any_length(-2, 2)])
            at_edge = self.beside(mp.ln(edge) / mp.ln(real(x))) if x != 1 else x
            return x, self.pick([at_edge, at_edge, self._far(), self.few_digits(-1, 0)])
        if name in BINARY:
            x = self._far()
            y = self.pick([self._far(), self.any_length(x.adjusted() - 1, x.adjusted())])
            return self.sign() * x, self.sign() * y
        if name in (*EXPONENTIALS, "sinh", "cosh") and self.between(0, 1):
            x = approximate(_INVERSES[name], [edge])
            return (self.beside(x),) if isinstance(x, mp.mpf) else ()
        if name in CIRCULAR and self.angle == "rad" and self.between(0, 1):
            return (self._nearest_to_a_right_angle(self.between(1 - self.digits, self.emax)),)
        return (self.in_domain(self._far()),)

    def _nearest_to_a_right_angle(self, power: int) -> Decimal:
        with mp.workdps(max(power, 0) + 3 * self.digits):
            turns = fraction(mp.frac(2 / mp.pi * mp.mpf(10) ** power))
        return Decimal(turns.limit_denominator(10**self.digits - 1).denominator).scaleb(power)

    def inverse_image(self) -> Arguments:
        """The argument nearest to a boundary's inverse. It is hard where the function is flat."""
        name, small = self.name, self.number(-self.digits, 0)
        large = self.pick([1 / small, self.number(0, self.emax), self.number(0, 1)])
        if name in _REMAINDERS:
            return ()
        if name in BINARY:
            start = self.any_length(-1, 1), small
        else:
            flat_far_out = name in (*LOGARITHMS, "atan", "asinh", "acosh", "tanh", "cbrt")
            start = (self.in_domain(large if flat_far_out else small),)
        if (unit := self._half_ulp(start)) is None:
            return ()
        boundary = (
            mp.nint(approximate(name, start, self.angle) / unit) + self.between(-2, 2)
        ) * unit
        x = real(start[0])
        if name == "pow":
            found = mp.ln(boundary) / mp.ln(x) if x != 1 else None
        elif name == "hypot":
            found = mp.sqrt(boundary**2 - x**2)
        elif name == "atan2":
            found = x / approximate("tan", [boundary], self.angle)
        else:
            found = (
                boundary**3
                if name == "cbrt"
                else approximate(_INVERSES[name], [boundary], self.angle)
            )
        return (*start[:-1], found) if isinstance(found, mp.mpf) and mp.isfinite(found) else ()

    def _half_ulp(self, args: Arguments) -> Any:
        true = true_value(self.name, tuple(map(self.held, args)), self.angle)
        if isinstance(true, str) or not true or abs(true.adjusted()) > self.emax:
            return None
        return mp.mpf(10) ** (true.adjusted() - self.digits + 1) / 2

    def searched(self) -> Arguments:
        """An ordinary call, with its last argument moved to where the result is near a boundary.

        That is some 10⁻⁵ ulp away at 7 digits, and 10⁻¹¹ at 34.
        """
        *fixed, x = start = tuple(map(self.held, self.ordinary()))
        if self.name in _REMAINDERS or (unit := self._half_ulp(start)) is None:
            return ()
        ulp = Decimal(1).scaleb(x.adjusted() - self.digits + 1)

        def half_ulps(steps: int) -> Any:
            return mp.re(approximate(self.name, (*fixed, x + steps * ulp), self.angle)) / unit

        values, differences = [half_ulps(k) for k in range(9)], []
        while values:
            differences.append(values[0] - mp.nint(values[0]))
            values = [b - a for a, b in pairwise(values)]
        if not all(map(mp.isfinite, differences)):
            return ()
        candidates = _scan(differences), *_descend(*differences[:2], 10 ** (self.digits // 2))
        best = min(candidates, key=lambda k: abs((value := half_ulps(k)) - mp.nint(value)))
        return (*fixed, x + best * ulp)


def _scan(differences: list[Any]) -> int:
    """The step at which the polynomial with these forward differences is nearest an integer."""
    steps, total = np.arange(_SCANNED, dtype=float), np.zeros(_SCANNED)
    for order, difference in reversed(list(enumerate(differences))):
        total = float(difference) + total * (steps - order) / (order + 1)
    return int(np.argmin(abs(total - np.rint(total))))


def _descend(offset: Any, slope: Any, limit: int) -> Iterator[int]:
    """Steps k at which offset + k·slope is ever nearer an integer, by the slope's convergents."""
    steps, (before, excess_before), (stride, excess) = 0, (0, mp.mpf(1)), (1, slope)
    while excess and abs(stride) < limit:
        times = int(mp.nint(offset / excess))
        steps, offset = steps - times * stride, offset - times * excess
        if abs(steps) > limit:
            return
        yield steps
        quotient = int(mp.nint(excess_before / excess))
        before, stride = stride, before - quotient * stride
        excess_before, excess = excess, excess_before - quotient * excess
