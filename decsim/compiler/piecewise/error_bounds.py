"""Bounds on each piece's error: its round-off, and by Taylor models its distance from f."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from flint import arb, arb_poly

from decsim.approx.certificates.error_enclosure import simplest_point
from decsim.approx.certificates.taylor_model import Model
from decsim.compiler.piecewise.fitting import FittedPiece
from decsim.compiler.piecewise.forms import FormKind
from decsim.compiler.piecewise.reductions import Variable
from decsim.compiler.piecewise.survey import Survey
from decsim.compiler.proof.balls import size, to_ball, to_range
from decsim.compiler.proof.bounds import FAR, Bounds, NoBound, OutsideDomain
from decsim.compiler.proof.search import Box, ProofRegion
from decsim.functions.formula import NoBall
from decsim.functions.precision_lock import workprec
from decsim.text.decimal_context import wide_context

_MODEL_COST = 12  # operations on bounds that take as long as the formula's Taylor model
_MOST_BITS = 3000


def _no_bound(box: Box) -> Bounds:
    raise NoBound("0 has code of its own")


AT_ZERO = ProofRegion(((Decimal(0), Decimal(0)),), _no_bound, 1)  # the machine then tries it


def regions(survey: Survey, pieces: Sequence[FittedPiece], digits: int) -> Iterator[ProofRegion]:
    """Of the numbers other than 0 that have so many digits. A symmetry is proved, not assumed."""
    for piece in pieces:
        side, values = piece.side, piece.side.values
        last = wide_context(digits).next_minus(values.numbers.next_plus(piece.last))
        last = piece.last if piece.last == side.last else last
        for sign in (-1, 1) if survey.symmetry else (side.sign,):
            end = survey.low if sign < 0 else survey.high
            if (far := last if end is None else min(last, abs(end))) >= piece.first:
                flip = -1 if survey.symmetry == "odd" and sign != side.sign else 1
                low, high = sorted((sign * piece.first, sign * far))
                cost = (_MODEL_COST + 3 * len(piece.form.constants)) * max(digits, 16) // 16
                cost = 2 if _is_constant(piece) else cost
                yield ProofRegion(((low, high),), _PieceBounds(piece, sign, flip, digits), cost)


def _is_constant(piece: FittedPiece) -> bool:
    return len(piece.form.constants) == 1 and not piece.reduction.power


def evaluated(piece: FittedPiece, m: Any, number: Callable[[Decimal], Any]) -> Any:
    """A piece's value by the steps of its microcode, on bounds or on a Taylor model."""
    r, scale = piece.reduction, Decimal(piece.reduction.scale)
    z = m * m if r.variable in (Variable.SQUARE, Variable.RECIPROCAL_SQUARE) else m
    if r.variable in (Variable.RECIPROCAL, Variable.RECIPROCAL_SQUARE):
        z = 1 / z
    elif r.centre:
        z = m - number(r.centre)
    value = piece.form(z, number=number)
    if not r.power:
        return value * number(scale)
    if r.rest_apart:
        stored = wide_context(piece.side.values.machine.width).multiply(scale, r.rest)
        return value * (z * number(scale)) - value * number(stored)
    d = z - number(r.rest) if r.rest else z if r.centre else m
    *others, last = [*([d.sqrt()] if r.has_root else []), *[d] * abs(r.whole_power)]
    for each in *others, last * number(scale if r.power > 0 else 1 / scale):
        value = value * each if r.power > 0 else value / each
    return value


@dataclass(frozen=True)
class _PieceBounds:
    """The machine gives `flip` times the piece's value at m, for f(`sign`·m)."""

    piece: FittedPiece
    sign: int
    flip: int
    digits: int

    def __call__(self, box: Box) -> Bounds:
        low, high = sorted(map(abs, box[0]))
        machine = self.piece.side.values.machine
        m = Bounds.exact(low, high, self.digits, machine.width)
        try:
            computed: Bounds = evaluated(self.piece, m, m.like)
        except OutsideDomain:
            raise NoBound("the approximant has no value") from None
        if self.piece.form.kind in (FormKind.UNDERFLOW, FormKind.OVERFLOW):
            true = Bounds(to_range(self._plain(low, high)), FAR, FAR, 1, machine.width)
            return computed.hull(true)
        lost = 0 if _is_constant(self.piece) else 10 * max(-high.adjusted(), 0)  # to cancellation
        with workprec(min(5 * machine.width + 96 + lost, _MOST_BITS), 12 + machine.digits):
            absolute, relative = self._distance(low, high, computed)
        if relative < 1:
            relative /= 1 - relative
            absolute = min(absolute, relative * computed.range.most)
        return computed.erring(relative, absolute)

    def _plain(self, low: Decimal, high: Decimal) -> Any:
        formula = self.piece.side.values.formula
        try:
            return self.flip * formula.clipped_ball(self.sign * to_ball(low, high))
        except NoBall as error:
            raise NoBound(error.message) from None
        except (ValueError, ZeroDivisionError):
            return arb.nan()

    def _distance(self, low: Decimal, high: Decimal, computed: Bounds) -> tuple[Decimal, Decimal]:
        """Of the piece from f: absolute, and relative to f."""
        found, enough = (FAR, FAR), computed.unit
        if _is_constant(self.piece) or low == high:
            true = self._plain(low, high)
            gap = true - evaluated(self.piece, to_ball(low, high), to_ball)
            found = size(gap), size(gap / true)
        start, end = to_ball(low).lower(), to_ball(high).upper()
        middle = ((start + end) / 2).mid()
        if high > 3 * low:  # no series reaches so far, but for that at 0
            points = [] if found[1] < 1 and low >= 1 else [arb(0)]
        else:  # only at a short point can a zero of f cancel exactly
            points = [middle, *([simplest_point(start, end)] if self.piece.reduction.power else [])]
        for point in points:
            if found[1] > enough and (by_model := self._by_model(point, start, end)):
                found = min(found[0], by_model[0]), min(found[1], by_model[1])
                enough = Decimal(1).scaleb(-self.piece.side.values.machine.digits - 2)
        return found

    def _by_model(self, point: Any, start: Any, end: Any) -> tuple[Decimal, Decimal] | None:
        offsets, machine = (
            (start - point).union(end - point).union(arb(0)),
            self.piece.side.values.machine,
        )
        m = Model.polynomial(arb_poly([0, 1]), point, offsets, 12 + machine.digits)
        radius = offsets.abs_upper()
        try:
            true = self.piece.side.values.formula.ball(m * self.sign) * self.flip + 0 * m
            gap = true - evaluated(self.piece, m, to_ball)
            absolute = size(gap.bound(radius))
        except NoBall as error:
            raise NoBound(error.message) from None
        except (ValueError, ZeroDivisionError):  # how flint refuses to divide by a possible zero
            return None
        try:
            return absolute, size((gap / true.tightened(offsets)).bound(radius))
        except (ValueError, ZeroDivisionError):
            return absolute, FAR
