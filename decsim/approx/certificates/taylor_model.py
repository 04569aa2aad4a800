"""Taylor models in ball arithmetic, which stay finite at a removable singularity."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from flint import arb, arb_poly, arb_series


def _termwise(combine: Callable[[Any, Any], Any]) -> Callable[[Model, Any], Model]:
    def method(self: Model, other: Any) -> Model:
        if isinstance(other, Model):
            return Model(combine(self.at, other.at), combine(self.over, other.over))
        return self.apply(lambda series: combine(series, other))

    return method


class Model:
    """A function's series `at` a point, and a series that holds `over` a ball around that point.

    Any first terms of the one, and the next term of the other as Lagrange's remainder, enclose the
    function on the ball. A model passes through a `Formula` as flint's own series do.
    """

    def __init__(self, at: Any, over: Any) -> None:
        self.at, self.over = at, over

    @classmethod
    def polynomial(cls, polynomial: Any, point: Any, offsets: Any, terms: int) -> Model:
        """An `arb_poly` on `point` + `offsets`. It is shifted first, or wide balls would cancel."""
        shifted = polynomial(arb_poly([point, 1]))
        spread = shifted(arb_poly([offsets, 1]))
        return cls(*(arb_series(p.coeffs(), prec=terms) for p in (shifted, spread)))

    def apply(self, function: Callable[[Any], Any]) -> Model:
        return Model(function(self.at), function(self.over))

    def tightened(self, offsets: Any) -> Model:
        """The model with `over` narrowed by Taylor's theorem, so that it can be divided by.

        A function such as J₀, summed from a series that cancels, has needlessly wide balls.
        """
        last = min(self.at.prec, self.over.prec) - 1
        if last < 1:
            return self
        terms = [*(self.at[k] for k in range(last)), self.over[last]]
        spread = arb_poly(terms)(arb_poly([offsets, 1]))
        narrow = [
            spread[k] if spread[k].rad() < self.over[k].rad() else self.over[k]
            for k in range(last + 1)
        ]
        return Model(self.at, arb_series(narrow, prec=last + 1))

    def bound(self, radius: Any) -> Any:
        """An exact number above the magnitude within `radius` of the point; it may be infinite."""
        best, head, power = arb.pos_inf(), arb(0), arb(1)
        for k in range(min(self.at.prec, self.over.prec)):
            if not (self.at[k].is_finite() and self.over[k].is_finite()):
                break
            best = min(best, (head + self.over[k].abs_upper() * power).upper())
            head += self.at[k].abs_upper() * power
            power *= radius
        return best

    __add__ = __radd__ = _termwise(operator.add)
    __mul__ = __rmul__ = _termwise(operator.mul)
    __sub__ = _termwise(operator.sub)
    _quotient = _termwise(operator.truediv)

    def __rsub__(self, other: Any) -> Model:
        return self.apply(lambda series: other - series)

    def __neg__(self) -> Model:
        return self.apply(operator.neg)

    def __rtruediv__(self, other: Any) -> Model:
        return self.apply(lambda series: other / series)

    def __truediv__(self, other: Any) -> Model:
        if isinstance(other, Model) and other.at[0].is_zero():
            return self._deflated() / other._deflated()
        return self._quotient(other)

    def _deflated(self) -> Model:
        """f/(x − point), where f is exactly 0 at the point."""
        if not self.at[0].is_zero():
            raise ZeroDivisionError
        return self.divided_difference()

    def divided_difference(self) -> Model:
        """g = (f(x) − f(point))/(x − point).

        Each Taylor coefficient of g on the ball is a mean of the next coefficient of f there.
        """
        terms = min(self.at.prec, self.over.prec) - 1
        if terms < 1 or not self.over[0].is_finite():
            raise ZeroDivisionError
        return self.apply(lambda series: arb_series(series.coeffs()[1:], prec=terms))

    def __getitem__(self, k: int) -> Any:
        return self.over[k]

    def __getattr__(self, name: str) -> Callable[[], Model]:
        """The functions of flint's series: `exp`, `sin` and the rest."""
        function = getattr(arb_series, name)
        return lambda: self.apply(function)
