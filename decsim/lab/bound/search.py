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
from decsim.lab.sampling.ordinals import integers, last_ordinal, numbers_at, ordinals_of, per_decade
from decsim.lab.testing.watch import Watch
from decsim.machine.numbers.columns import Numbers

_ROUNDS = 12
_PARENTS = 48  # of the slowest
_WATCHED = 60  # calls of each round, spread over their cycles


class Slowest(NamedTuple):
    """If the search met a fault or a broken `.bound`, that is the `problem`, at these `args`."""

    cycles: int | None
    args: tuple[Decimal, ...]
    tried: int
    problem: str | None = None


def slowest_call(computer: Computer, function: str, count: int, seed: int = 0) -> Slowest:
    """Try about `count` plain calls."""
    machine, arity = computer.description, computer.functions[function]
    random, watch = np.random.default_rng(seed), Watch(computer.image)
    if not arity:
        rows = integers([[]], machine)
    else:
        rows = np.concatenate([*_samples(computer, function, max(count // 4, 1), seed)])
    pioneers, best, best_cycles, tried = rows[:0], rows[:0], np.zeros(0, np.int64), 0
    for _ in range(_ROUNDS + 1 if arity else 1):
        args = [numbers_at(column, machine) for column in rows.T]
        tried += len(rows)
        try:
            cycles = computer.call_many(function, *args).cycles
        except MachineFault as fault:
            return Slowest(None, fault.arguments, tried, str(fault))
        distinct = np.unique(cycles, return_index=True)[1]
        watched = distinct[np.unique(np.linspace(0, len(distinct) - 1, _WATCHED).astype(int))]
        for row, words in zip(
            watched, watch.logged(computer, function, [a[watched] for a in args]), strict=True
        ):
            known = len(watch.ways)
            if (broken := watch.call(words)) is not None:
                return Slowest(int(cycles[row]), _values(args, row), tried, broken)
            if len(watch.ways) > known:
                pioneers = np.concatenate([pioneers, rows[row : row + 1]])
        best = np.concatenate([best, rows[distinct]])
        best_cycles = np.concatenate([best_cycles, cycles[distinct]])
        kept = np.argsort(-best_cycles, kind="stable")[:_PARENTS]
        best, best_cycles = best[kept], best_cycles[kept]
        if arity:
            parents = np.concatenate([best, best[: _PARENTS // 4], pioneers[-_PARENTS:]])
            rows = _mutated(parents, max(count // 2 // _ROUNDS, 1), computer, random)
    slowest = [numbers_at(column, machine) for column in best[:1].T]
    return Slowest(int(best_cycles[0]), _values(slowest, 0), tried)


def _values(args: Sequence[Numbers], row: int) -> tuple[Decimal, ...]:
    return tuple(column.decimal(row) for column in args)


def _samples(computer: Computer, function: str, count: int, seed: int) -> list[np.ndarray]:
    """Rows of ordinals from the usual interval with the edges, and from the whole domain."""
    found = []
    for options in {"edges": count > 1000}, {"whole_domain": True}:
        with suppress(DecsimError):  # the usual interval may lie outside this machine's range
            plan = Sampling.among({"count": count, "seed": seed, **options}).plan(
                computer, function
            )
            for chunk in plan.chunks(count + 1):
                found.append(np.column_stack([*map(ordinals_of, chunk.rows())]))
    return found


def _mutated(
    parents: np.ndarray, count: int, computer: Computer, random: np.random.Generator
) -> np.ndarray:
    """Each child has one operand changed: in one digit, its last few, its decade or its sign."""
    machine = computer.description
    rows = parents[random.integers(len(parents), size=count)]
    where = np.arange(count), random.integers(rows.shape[1], size=count)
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
