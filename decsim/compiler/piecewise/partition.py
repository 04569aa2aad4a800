"""Splits the sides into pieces: first as few as will do, then more, for speed, while ROM lasts."""

from collections.abc import Sequence
from decimal import Decimal
from math import atan

from decsim.compiler.piecewise.fitting import TIGHT, Budget, FittedPiece, best_piece, shortened
from decsim.compiler.piecewise.reductions import short_between
from decsim.compiler.task import NotApplicable, TooManyConstants
from decsim.functions.analysis.side import Side
from decsim.functions.analysis.values import power_of_ten
from decsim.host.time_limit import report_stage

LEAST_GAIN = 0.01  # the share of the mean clocks that a split must save, without `max_constants`
WORDS_PER_PIECE = 9  # in the control ROM
USUAL_SIZE = 4.0  # half of the arguments are taken to lie below it, on an interval without an end


class Partition:
    """`room` is the constants that the ROM has left, and `words` the microwords."""

    def __init__(self, sides: Sequence[Side], budget: Budget, room: int, words: int) -> None:
        self._sides, self._budget, self._room = sides, budget, room
        self._usual = budget.task.constants_per_digit * budget.task.computer.description.digits
        self._most_pieces = words // WORDS_PER_PIECE
        self._fitted: dict[tuple[int, Decimal, Decimal], FittedPiece | None] = {}
        self._pieces: list[FittedPiece] = []

    def pieces(self, reserved: int) -> list[FittedPiece]:
        """In the order of the sides, and of |x|. `reserved` constants are needed besides."""
        task = self._budget.task
        report_stage("splitting the interval")
        for side in self._sides:
            self._cover(side, side.first, side.last)
        needed = reserved + self._constants
        if task.max_constants is not None and needed > task.max_constants:
            raise NotApplicable(
                f"it needs {needed:,} constants, and --max-constants is {task.max_constants:,}; "
                "allow more, or give a shorter interval or a larger --max-ulp"
            )
        report_stage("splitting pieces for speed")
        allowed = min(task.max_constants or self._usual, self._room) - reserved
        self._refine(allowed, LEAST_GAIN if task.max_constants is None else LEAST_GAIN / 20)
        report_stage("rounding the coefficients")
        return [shortened(piece, self._budget) for piece in self._pieces]

    @property
    def _constants(self) -> int:
        return sum(piece.constants for piece in self._pieces)

    def _fit(self, side: Side, first: Decimal, last: Decimal) -> FittedPiece | None:
        if (key := (side.sign, first, last)) not in self._fitted:
            self._fitted[key] = best_piece(side, first, last, self._budget)
        return self._fitted[key]

    def _cover(self, side: Side, first: Decimal, last: Decimal) -> None:
        """Halve a range until each part has an approximant, and join a part to those before it."""
        if (piece := self._fit(side, first, last)) is None:
            if first == last:
                raise NotApplicable(
                    f"no register holds the value at x = {side.values.shown(side.sign * first)}"
                )
            for half in _halves(side, first, last):
                self._cover(side, *half)
            return
        while self._pieces and self._pieces[-1].side is side:
            if (joined := self._fit(side, self._pieces[-1].first, last)) is None:
                break
            self._pieces.pop()
            piece = joined
        self._pieces.append(piece)
        if self._budget.task.is_frugal and self._constants > self._usual:
            raise TooManyConstants(f"it needs more than {self._usual} constants")
        if self._constants > self._room or len(self._pieces) > self._most_pieces:
            raise self._overflow(piece)

    def _overflow(self, latest: FittedPiece) -> NotApplicable:
        side, guard = latest.side, latest.side.values.machine.guard
        start, end = (side.values.shown(side.sign * m) for m in (side.first, latest.last))
        more = f", or --set guard={guard + 2}" if self._budget.units < TIGHT else ""
        turns = side.swings([piece.first for piece in self._pieces if piece.side is side])
        swings = "the formula swings too often, and " if 10 * turns > len(self._pieces) else ""
        return NotApplicable(
            f"{swings}the ROM would overflow: it is full with {len(self._pieces):,} pieces and "
            f"{self._constants:,} constants, on the way from x = {start}, at x = {end}; "
            f"give a shorter interval with --from and --to, or fewer digits{more}"
        )

    def _refine(self, allowed: int, least_gain: float) -> None:
        """Split the piece that saves most mean clocks for each further constant, while one does."""
        while len(self._pieces) < self._most_pieces:
            mean, spare = self._mean_clocks(self._pieces), allowed - self._constants
            best, best_rate = None, 0.0
            for place, piece in enumerate(self._pieces):
                now = self._mean_clocks([piece])
                if spare <= 0 or now <= least_gain * mean or not (parts := self._parts(piece)):
                    continue
                gain = now - self._mean_clocks(parts)
                more = sum(part.constants for part in parts) - piece.constants
                rate = gain / max(more, 1)
                if more <= spare and gain > least_gain * mean and rate > best_rate:
                    best, best_rate = (place, parts), rate
            if best is None:
                return
            place, parts = best
            self._pieces[place : place + 1] = parts
            for seam in range(place + len(parts), place - 1, -1):
                self._join_if_free(seam)

    def _join_if_free(self, place: int) -> None:
        """Join a piece to the one before it, if that costs no clocks."""
        pair = self._pieces[max(place - 1, 0) : place + 1]
        if len(pair) == 2 and pair[0].side is pair[1].side and pair[0].clocks == pair[1].clocks:
            joined = self._fit(pair[0].side, pair[0].first, pair[1].last)
            if joined and joined.clocks <= pair[0].clocks:
                self._pieces[place - 1 : place + 1] = [joined]

    def _parts(self, piece: FittedPiece) -> list[FittedPiece]:
        """Its halves; or, where those are no quicker, its quarters. Empty if it has neither."""
        side, ranges = piece.side, [(piece.first, piece.last)]
        for _ in range(2):
            if any(first == last for first, last in ranges):
                break
            ranges = [half for each in ranges for half in _halves(side, *each, by_share=True)]
            parts = [part for each in ranges if (part := self._fit(side, *each))]
            quicker = self._mean_clocks(parts) < 0.97 * self._mean_clocks([piece])
            if len(parts) == len(ranges) and quicker:
                return parts
        return []

    def _mean_clocks(self, pieces: Sequence[FittedPiece]) -> float:
        """Their part of the mean, up to a factor that is the same for all."""
        reach = max(side.last for side in self._sides)
        is_open = reach == self._sides[0].values.greatest

        def share(m: Decimal) -> float:
            return atan(float(m) / USUAL_SIZE) if is_open else float(m / reach)

        return sum((share(each.last) - share(each.first)) * each.clocks for each in pieces)


def _halves(
    side: Side, first: Decimal, last: Decimal, by_share: bool = False
) -> list[tuple[Decimal, Decimal]]:
    """Split at a short number: in the middle, or in the middle of many decades.

    `by_share` halves the likely arguments instead, whatever the decades.
    """
    numbers, span = side.values.numbers, last - first
    if by_share and last == side.values.greatest:
        seam = max(short_between(2 * first, 3 * first), Decimal(USUAL_SIZE))
    elif last > 200 * first and not by_share:
        seam = power_of_ten((first.adjusted() + last.adjusted() + 1) // 2)
    elif last > 5 * first and not by_share:
        middle = (first * last).sqrt()
        seam = short_between(middle * 3 / 4, middle * 4 / 3)
    else:
        seam = short_between(first + span * 2 / 5, last - span * 2 / 5)
    seam = min(max(numbers.plus(seam), numbers.next_plus(first)), last)
    return [(first, numbers.next_minus(seam)), (seam, last)]
