"""The search for an entry's slowest call: a sample, and then mutations of the best calls found.

The best are the slowest, and those that took a branch in a way that no call before them had.
"""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from decsim.computer import Computer
from decsim.errors import DecsimError, MachineFault
from decsim.lab.sampling import Sampling
from decsim.lab.sampling.ordinals import (
    integers,
    last_ordinal,
    numbers_at,
    ordinals_of,
    per_decade,
    shortened,
)
from decsim.lab.testing.watch import Watch
from decsim.machine import cycle_log
from decsim.machine.description import Description
from decsim.machine.numbers import ieee
from decsim.machine.numbers.columns import LONGEST_LOGGED_CALL, Numbers

_USUAL_COUNT = 20_000
_SLOW_ENGINE_CLOCKS = 40_000  # in place of that, without the native engine
_GAPS = 1.4, 2.2, 2.6, 2.9  # a longer run for each that the bound ÷ the slowest call is above
_ROUNDS = 12
_PARENTS = 48  # of the slowest
_WATCHED, _WATCHED_CLOCKS = 40, 5_000  # calls of each round, spread over their cycles
_SPECIAL = ieee.INFINITE, ieee.QUIET, ieee.SIGNALLING  # the forms −1, −2 and −3


class Slowest(NamedTuple):
    """If the search met a broken `.bound` or a fault, it ended there, at these `args`."""

    cycles: int | None
    args: tuple[Decimal, ...]
    tried: int
    broken: str | None = None
    fault: str | None = None


def slowest_call(
    computer: Computer, function: str, bound: int | None, count: int | None = None, seed: int = 0
) -> Slowest:
    """Try about `count` plain calls; by default more while the slowest is far from the bound."""
    search = _SlowestCallSearch(computer, function, seed)
    is_native = computer.bulk_engine == "native"
    usual = _USUAL_COUNT if is_native else max(_SLOW_ENGINE_CLOCKS // (bound or 10_000), 4)
    try:
        search.run(count or usual)
        for gap in _GAPS if is_native and not count else ():
            if bound and bound > gap * search.cycles[0] + 10:
                search.run(4 * usual)
    except _Broken as stop:
        return Slowest(*stop.args)
    except MachineFault as fault:
        broken = _broken_claim(computer, function, fault.arguments, bound)
        return Slowest(None, fault.arguments, search.tried, broken, str(fault))
    args = _operands(search.best[:1], computer.description)
    return Slowest(int(search.cycles[0]), _values(args, 0), search.tried)


class _Broken(Exception):
    pass


class _SlowestCallSearch:
    """A call is a row of its arguments' ordinals. `best` has the slowest, and then the next.

    On an IEEE machine the row goes on with a form for each argument: how many of its last digits
    are dropped, which gives the cohorts and the zeros, or if negative a special value.
    """

    def __init__(self, computer: Computer, function: str, seed: int) -> None:
        self._computer, self._function, self._watch = computer, function, Watch(computer.image)
        self._random, self._arity = np.random.default_rng(seed), computer.functions[function]
        width = self._arity * (1 + computer.description.ieee)
        self.best = self._pioneers = integers([[0] * width], computer.description)[:0]
        self.cycles, self.tried = np.zeros(0, np.int64), 0

    def run(self, count: int) -> None:
        computer, seed = self._computer, int(self._random.integers(1 << 31))
        if not self._arity:
            return self._try(integers([[]], computer.description))
        rows = _sample(computer, self._function, max(count // 4, 1), seed, not self.tried)
        if computer.description.ieee:
            rows = np.hstack([rows, _with_forms(0 * rows, computer.description, self._random)])
        self._try(rows)
        rounds = min(_ROUNDS, count // 2)
        for _ in range(rounds):
            parents = [self.best, self.best[: _PARENTS // 4], self._pioneers[-_PARENTS:]]
            children = count // 2 // rounds
            self._try(_mutated(np.concatenate(parents), children, computer, self._random))
        return None

    def _try(self, rows: np.ndarray) -> None:
        args = _operands(rows, self._computer.description)
        self.tried += len(rows)
        cycles = self._computer.call_many(self._function, *args).cycles
        distinct = np.unique(cycles, return_index=True)[1]
        watched = distinct[np.unique(np.linspace(0, len(distinct) - 1, _WATCHED).astype(int))]
        watched = watched[np.cumsum(cycles[watched]) < _WATCHED_CLOCKS]
        if cycles.max() > self.cycles[:1].sum():  # a new record may rest on a false claim
            watched = np.union1d(watched, distinct[-1:])
        watched = watched[cycles[watched] <= LONGEST_LOGGED_CALL]
        logs = self._watch.logged(self._computer, self._function, [a[watched] for a in args])
        for row, words in zip(watched, logs, strict=False):
            known = len(self._watch.ways)
            if broken := self._watch.call(words):
                raise _Broken(int(cycles[row]), _values(args, row), self.tried, broken)
            if len(self._watch.ways) > known:
                self._pioneers = np.concatenate([self._pioneers, rows[row : row + 1]])
        cycles = np.concatenate([self.cycles, cycles[distinct]])
        kept = np.unique(-cycles, return_index=True)[1][:_PARENTS]
        self.best, self.cycles = np.concatenate([self.best, rows[distinct]])[kept], cycles[kept]


def _broken_claim(
    computer: Computer, function: str, args: Sequence[Decimal], bound: int | None
) -> str | None:
    """The `.bound` that a call breaks before its fault, if any. It must do so within the bound."""
    clocks = min(bound or 0, computer.max_cycles) + 1
    readings = cycle_log.readings(computer.image, computer.begin(function, args), 2 * clocks)
    return Watch(computer.image).call([each[:2] for each in readings], ended=False)


def _operands(rows: np.ndarray, machine: Description) -> list[Numbers]:
    if not machine.ieee:
        return [numbers_at(column, machine) for column in rows.T]
    args = []
    for column, forms in zip(*np.split(rows.T, 2), strict=True):
        forms = forms.astype(np.int64)
        args.append(numbers := shortened(numbers_at(column, machine), np.maximum(forms, 0)))
        numbers.head[forms < 0] = 0
        numbers.exponent[forms < 0] = np.take(_SPECIAL, -1 - forms[forms < 0])
    return args


def _with_forms(forms: np.ndarray, machine: Description, random: np.random.Generator) -> np.ndarray:
    """The forms, with one in four drawn anew."""
    drawn = integers(random.integers(-len(_SPECIAL), machine.digits + 1, forms.shape), machine)
    return np.where(random.random(forms.shape) < 0.25, drawn, forms)


def _values(args: Sequence[Numbers], row: int) -> tuple[Decimal, ...]:
    return tuple(column.decimal(row) for column in args)


def _sample(computer: Computer, function: str, count: int, seed: int, edges: bool) -> np.ndarray:
    """Rows from the usual interval, perhaps with the edges, and from the whole domain."""
    found = []
    for options in {"edges": edges and count > 1000}, {"whole_domain": True}:
        with suppress(DecsimError):  # the usual interval may lie outside this machine's range
            sampling = Sampling.among({"count": count, "seed": seed, **options})
            for chunk in sampling.plan(computer, function).chunks(count + 1):
                found.append(np.column_stack([*map(ordinals_of, chunk.rows())]))
    return np.concatenate(found)


def _mutated(
    parents: np.ndarray, count: int, computer: Computer, random: np.random.Generator
) -> np.ndarray:
    """Each child has one operand changed: in one digit, its last few, its decade or its sign."""
    machine = computer.description
    rows = parents[random.integers(len(parents), size=count)]
    arity = rows.shape[1] // (1 + machine.ieee)
    if machine.ieee:
        rows[:, arity:] = _with_forms(rows[:, arity:], machine, random)
    where = np.arange(count), random.integers(arity, size=count)
    size, kind = abs(rows[where]), random.random(count)
    tens = integers([10**power for power in range(machine.digits)], machine)
    unit = tens[random.integers(machine.digits, size=count)]
    digit = size + unit * integers(random.integers(-4, 5, count), machine)
    tail = size + integers(random.integers(-999, 1000, count), machine) * unit // 1000
    decades = random.choice([-1, 1, -2, 2, -7, 7, -machine.emax // 2, machine.emax // 2], count)
    far = size + integers(decades, machine) * per_decade(machine)
    changed = np.clip(
        np.where(kind < 0.4, digit, np.where(kind < 0.85, tail, far)), 0, last_ordinal(machine)
    )
    rows[where] = np.where((rows[where] < 0) ^ (kind > 0.95), -changed, changed)
    return rows
