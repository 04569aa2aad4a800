"""The least degrees that reach a given error.

The logarithm of the error falls almost in a line with the degree, so each family of degrees is
searched by the secant method, and needs few fits.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from decsim.errors import DecsimError

Degrees = tuple[int, int]
Family = Callable[[int], Degrees]
NEAR = 2  # splits are compared with so many on each side, since symmetry makes every other poor
FAILURES = 3  # fits in a row that may fail before a family is given up
POLYNOMIAL_DEGREE = 40  # beyond this a polynomial is not tried beside a fraction that is shorter


@dataclass(frozen=True)
class TriedDegrees:
    """Degrees that were tried. The error is None if they gave no approximant."""

    num: int
    den: int
    error: Any
    reaches: bool


@dataclass(frozen=True)
class DegreeChoice:
    """The error that was asked for, and the candidates on each side of it."""

    max_error: Decimal
    candidates: tuple[TriedDegrees, ...]

    def check(self, error: Any, holder: str, advice: str) -> None:
        """Refuse to hand over constants whose `error` is more than was asked for."""
        if not error <= error.context.mpf(str(self.max_error)):
            raise DecsimError(
                f"{holder} the error is {error.context.nstr(error, 5)}, "
                f"above the {self.max_error:g} that was asked for; {advice}"
            )


class DegreeSearch:
    """`error_of` fits at some degrees and returns the error, as an mpf, or raises an error."""

    def __init__(self, error_of: Callable[[int, int], Any], goal: Decimal, most: int) -> None:
        self._error_of, self._goal, self._most = error_of, goal, most
        self._tried: dict[Degrees, TriedDegrees] = {}
        self._shown: set[Degrees] = set()
        self._failure: DecsimError | None = None

    def with_one_given(self, num: int | None, den: int | None) -> tuple[Degrees, DegreeChoice]:
        """The least value of the degree that is None."""
        most = self._most - (num or den or 0)
        found = self._least(lambda k: (k if num is None else num, k if den is None else den), most)
        return self._result(found)

    def on_diagonal(self, excess: int) -> tuple[Degrees, DegreeChoice]:
        """The least degrees with num − den = `excess`, or near them, as an infinite end needs."""
        above, below = max(excess, 0), max(-excess, 0)
        found = self._least(lambda k: (k + above, k + below), (self._most - abs(excess)) // 2)
        return self._result(found and self._shortened(found))

    def free(self) -> tuple[Degrees, DegreeChoice]:
        """The fraction or the polynomial with fewer coefficients; of equals, the polynomial."""
        fraction = self._least(lambda k: ((k + 1) // 2, k // 2), self._most)
        fraction = fraction and self._shortened(fraction)
        if not fraction and all(each.error is None for each in self._tried.values()):
            return self._result(None)
        most = max(sum(fraction), POLYNOMIAL_DEGREE) if fraction else self._most
        polynomial = self._least(lambda k: (k, 0), most)
        return self._result(min(filter(None, (polynomial, fraction)), key=sum, default=None))

    def _least(self, family: Family, most: int) -> Degrees | None:
        """The first member of a family that reaches the goal, up to its member `most`."""
        missed, reached, failures = -1, most + 1, 0
        excesses: dict[int, float] = {}  # ln(error/goal)
        k = min(2, most)
        while reached - missed > 1 and failures < FAILURES:
            tried = self._try(family(k))
            missed, reached = (missed, k) if tried.reaches else (k, reached)
            failures = failures + 1 if tried.error is None and reached > most else 0
            if tried.error and (mp := tried.error.context).isfinite(tried.error):
                excesses[k] = float(mp.log(tried.error / mp.mpf(str(self._goal))))
            estimate = _estimate(excesses, missed, reached if reached <= most else None)
            if reached > most and missed >= 16 and estimate > 4 * most:
                break
            k = max(missed + 1, min(estimate, reached - 1, 2 * missed + 4))
        self._shown |= {family(k) for k in (missed, reached) if 0 <= k <= most}
        return family(reached) if reached <= most else None

    def _shortened(self, degrees: Degrees) -> Degrees:
        """Go down while some split of one degree less also reaches the goal."""
        while (total := sum(degrees)) and (best := self._best_split(total - 1, degrees[0])):
            self._shown.add((best.num, best.den))
            if not best.reaches:
                break
            degrees = best.num, best.den
        return degrees

    def _best_split(self, total: int, num: int) -> TriedDegrees | None:
        """The split of a total degree that errs least, by descent from the numerator's `num`."""
        while True:
            nums = range(max(num - NEAR, 0), min(num + NEAR, total) + 1)
            found = [c for n in nums if (c := self._try((n, total - n))).error is not None]
            best = min(found, key=lambda each: each.error, default=None)
            if best is None or best.reaches or abs(best.num - num) < NEAR:
                return best
            num = best.num

    def _try(self, degrees: Degrees) -> TriedDegrees:
        if degrees not in self._tried:
            try:
                error = self._error_of(*degrees)
            except DecsimError as failure:
                error, self._failure = None, failure
            reaches = error is not None and error <= error.context.mpf(str(self._goal))
            self._tried[degrees] = TriedDegrees(*degrees, error, bool(reaches))
        return self._tried[degrees]

    def _result(self, degrees: Degrees | None) -> tuple[Degrees, DegreeChoice]:
        if degrees is not None:
            shown = sorted(self._shown | {degrees}, key=lambda d: (not d[1], sum(d), d))
            return degrees, DegreeChoice(self._goal, tuple(self._tried[d] for d in shown))
        if not (found := [each for each in self._tried.values() if each.error is not None]):
            assert self._failure is not None
            raise self._failure
        best = min(found, key=lambda each: each.error)
        last = f"; at other degrees, {self._failure}" if self._failure else ""
        raise DecsimError(
            f"no degrees that add up to {self._most} or less were found to reach {self._goal:g}; "
            f"the least error met was {best.error.context.nstr(best.error, 5)}, "
            f"at ({best.num}, {best.den}){last}"
        )


def _estimate(excesses: dict[int, float], missed: int, reached: int | None) -> int:
    """Where the error will meet the goal, by a secant; or else by halving or doubling."""
    if reached is not None:
        if missed not in excesses or reached not in excesses:
            return (missed + reached) // 2
        a, b = missed, reached
    elif len(excesses) < 2:
        return 2 * missed
    else:
        # Symmetry can leave the error level for three steps, so the secant spans more if it can.
        b = max(excesses)
        a = max((k for k in excesses if k <= b - 4), default=min(excesses))
    if (fall := excesses[a] - excesses[b]) < 1e-6:
        return 2 * missed
    return math.ceil(a + (b - a) * excesses[a] / fall)
