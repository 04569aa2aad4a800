"""The arguments at which a compiled routine is verified. They depend on the task alone."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import combinations, pairwise, product

import numpy as np

from decsim.compiler.batches import Batch, BatchMaker, Ordinals
from decsim.compiler.critical_points import critical_points, spread
from decsim.compiler.program import Program
from decsim.compiler.task import Task
from decsim.functions.formula import NoBall
from decsim.host.time_limit import report_stage
from decsim.lab.sampling import Interval
from decsim.lab.sampling.argument_sources import Sample
from decsim.lab.sampling.edges import NEIGHBOURS, edges
from decsim.lab.sampling.interval_map import Scale, Spacing
from decsim.lab.sampling.intervals import record_of
from decsim.lab.sampling.ordinals import last_ordinal, ordinal, ordinals_of, per_decade, value_at
from decsim.lab.sampling.rng import Rng

UNIFORM, BY_DECADES, MODERATE, BY_PIECES = 20_000, 5_000, 6_000, 8_000  # arguments
_SLOW_SHARE = 20  # the samples are so many times smaller without flint or the native engine
_MOST_EDGES = 12_000
_MODERATE_SIZES = Decimal("1e-6"), Decimal("1e6")
_USUAL_POWERS = (1, 3, -1, 6, -4, 12, 24, 48)  # of ten: the reaches that an open side is tried at
_PROBES = 200


class Arguments:
    """`usual` has each variable's interval that cycles are measured on, and that the file gives."""

    def __init__(self, task: Task) -> None:
        self.task, self.maker = task, BatchMaker(task)
        self.machine, self._rng = task.computer.description, Rng("compile")
        self.whole = tuple(Interval(*ends) for ends in task.box)
        self.usual = tuple(map(self._usual_interval, range(self.maker.arity)))

    @cached_property
    def uniform(self) -> Batch:
        """A uniform sample of the usual interval."""
        report_stage("working out true values")
        return self.maker.batch(self._sample(self.usual, Spacing.LINEAR, UNIFORM, "uniform"))

    @cached_property
    def common(self) -> list[Batch]:
        """The other samples, the formula's critical points, the ends, and what lies outside."""
        uniform, (least, most) = self.uniform, _MODERATE_SIZES
        parts = [self._sample(self.whole, Spacing.LOG, BY_DECADES, "decades")]
        for low, high in (-most, -least), (least, most):
            parts_of = [Interval(max(low, each.low), min(high, each.high)) for each in self.whole]
            if any(each.low < each.high for each in parts_of):
                moderate = [
                    p if p.low < p.high else w for p, w in zip(parts_of, self.whole, strict=True)
                ]
                parts.append(self._sample(moderate, Spacing.LOG, MODERATE // 2, low))
        by_decades = self.maker.batch(np.concatenate(parts))
        report_stage("searching for zeros")
        points = critical_points(self.maker, [uniform, by_decades])
        special = (*self._neighbours(points), *self._ends(), *self._diagonals(uniform))
        return [by_decades, self.maker.distinct(special)]

    def of_program(self, program: Program) -> Batch:
        """Its seams and zeros with their neighbours, a sample of each piece, and the edges."""
        candidate, machine = program.candidate, self.machine
        record = record_of(program.computer, self.task.name)
        found = edges(program.computer, record, self.whole, self.usual[0])
        rows = np.column_stack([*map(ordinals_of, found.rows(0, found.count))]).tolist()
        rows = spread(rows, _MOST_EDGES // self._share // (1 + (self.maker.arity > 2)))
        if self.maker.arity == 1:
            ends = [end for end in (candidate.low, candidate.high) if end is not None]
            seams = {
                sign * ordinal(x, machine) for x in (*candidate.seams, *ends) for sign in (-1, 1)
            }
            rows += [(x + step,) for x in seams for step in range(-NEIGHBOURS, NEIGHBOURS + 1)]
            rows += self._neighbours((ordinal(x, machine),) for x in candidate.zeros)
            rows += self._between(seams)
        return self.maker.distinct(rows)

    def around(self, centres: Ordinals, each: int, turn: int) -> Batch:
        """Rows at random distances from some others, from one number to a decade."""
        rows = np.repeat(centres, each, axis=0).astype(object)
        keys, rng = np.arange(rows.size), self._rng / "around" / turn
        scale = (rng / "scale").uniform(keys // self.maker.arity)
        reach = float(per_decade(self.machine)) ** (1 - scale**2)  # the greater ones more often
        steps = [int(step) for step in reach * (2 * rng.uniform(keys) - 1)]
        moved = rows + np.array(steps, object).reshape(rows.shape)
        return self.maker.distinct(np.clip(moved, self.maker.low, self.maker.high).tolist())

    @cached_property
    def _share(self) -> int:
        """What the sizes of the samples are divided by."""
        from flint import arb

        try:
            self.task.formula.ball(*[arb(1) / 3] * self.maker.arity)
        except NoBall:
            return _SLOW_SHARE
        from decsim.engines.native.compiler import why_unavailable

        return _SLOW_SHARE if why_unavailable() else 1

    def _sample(
        self, intervals: Sequence[Interval], spacing: Spacing, count: int, use: object
    ) -> Ordinals:
        count = max(count // self._share, 3)
        scales = tuple(Scale(self.machine, each, spacing) for each in intervals)
        columns = Sample(scales, count, self._rng / use).rows(0, count)
        return np.column_stack([ordinals_of(column) for column in columns])

    def _between(self, seams: set[int]) -> Iterator[Sequence[int]]:
        """An equal number of rows between each seam and the next, however near they are."""
        ((low, high),) = self.maker.spans
        cuts = sorted({low, high, *(seam for seam in seams if low < seam < high)})
        count = max(BY_PIECES // self._share // len(cuts), 4) if len(cuts) > 2 else 0
        for number, (start, end) in enumerate(pairwise(cuts)):
            widths = np.full(count, end - start, object)
            for step in (self._rng / "pieces" / number).below(widths, np.arange(count)):
                yield (start + step,)

    def _neighbours(self, points: Iterable[Sequence[int]]) -> Iterator[Sequence[int]]:
        """The numbers next to each point, and one at each power of 3 further off."""
        far = (3**k for k in range(2, 2 * self.machine.digits))
        steps = [sign * step for step in (*range(NEIGHBOURS + 1), *far) for sign in (-1, 1)]
        points = spread(list(points), 150 // self.maker.arity) if self.maker.arity > 2 else points
        for point, step, variable in product(points, steps, range(self.maker.arity)):
            yield [place + step * (k == variable) for k, place in enumerate(point)]

    def _ends(self) -> Iterator[Sequence[int]]:
        """The ends and 0 with their neighbours, and numbers far to either side of the ends."""
        machine, spans = self.machine, self.maker.spans
        decade, last = per_decade(machine), last_ordinal(machine)
        steps = (0, 1, 2, decade // 2, decade, 3 * decade) if self.maker.arity == 1 else (0, 1)
        places = [
            sorted(
                {
                    x + sign * step
                    for x in (a, b, -a, -b, 0, -last, last)
                    for step in steps
                    for sign in (-1, 1)
                }
            )
            for a, b in spans
        ]
        if self.maker.arity <= 2:
            yield from product(*places)
            return
        corners = list(product(*({a, b, max(a, min(0, b))} for a, b in spans)))
        yield from corners
        for corner, (k, column) in product(spread(sorted(corners), 4), enumerate(places)):
            yield from ((*corner[:k], x, *corner[k + 1 :]) for x in column)

    def _diagonals(self, uniform: Batch) -> Iterator[Sequence[int]]:
        """Rows at and next to y = ±x, for any two variables. There like terms cancel."""
        pairs = list(combinations(range(self.maker.arity), 2))
        for (j, k), sign, step in product(pairs, (-1, 1), (0, 1, 1000)):
            for row in spread(
                uniform.ordinals[:: 1 + len(uniform) // 99].tolist(), 50 // len(pairs) + 1
            ):
                yield (*row[:k], sign * row[j] + step, *row[k + 1 :])

    def _usual_interval(self, variable: int) -> Interval:
        """The task's. An open side is closed at about ±10, or where the values stop before that."""
        machine, ends, (first, last) = (
            self.machine,
            self.task.ends[variable],
            self.maker.spans[variable],
        )
        if None not in ends:
            return self.whole[variable]
        given = next((end for end in ends if end is not None), Decimal(0))
        tried = []
        for power in _USUAL_POWERS:
            reach = Decimal(1).scaleb(power + (max(given.adjusted(), 0) if given else 0))
            grid = (reach * k / _PROBES for k in range(-_PROBES, _PROBES + 1, 2))
            places = {ordinal(x, machine) for x in (*grid, given)}
            if len(inside := sorted(x for x in places if first <= x <= last)) < 2:
                continue
            tried.append(inside)
            if self.maker.arity > 1:
                break
            has_value = self.maker.batch([(x,) for x in inside]).in_range
            if len(valued := [x for x, has in zip(inside, has_value, strict=True) if has]) > 1:
                tried.insert(0, valued)
                break
        if not tried:
            return self.whole[variable]
        found = value_at(tried[0][0], machine), value_at(tried[0][-1], machine)
        return Interval(
            *(near if end is None else end for end, near in zip(ends, found, strict=True))
        )
