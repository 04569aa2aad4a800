"""Chooses which paths of a crossbar share a selector, so that it takes few look-up tables.

A path leads from a source to a sink. It is either direct, or goes through one of a few shared
selectors, each of which passes one source at a time. So two paths from different sources can share
a selector only if no microword uses both.
"""

import math
import random
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence, Set
from typing import NamedTuple

ZERO = "zero"  # the source of a sink that must read 0. A selector gives that for nothing
SHARED = ("shared_1", "shared_2")  # a third saves next to nothing in the shipped firmwares

_STEPS_PER_PATH, _MOST_STEPS = 200, 12_000
_CONTROL = 0.25  # what the decoding of one input costs, in tables for each bit


class Path(NamedTuple):
    source: str
    sink: str


def route(
    words: Mapping[Path, Collection[int]], registered: bool, urgent: Set[str] = frozenset()
) -> dict[Path, str | None]:
    """The selector that each path passes before its sink's own, or None, given the words of each.

    The search is simulated annealing with a fixed seed, so one microcode gives one circuit. A
    `registered` sink takes a logic cell for each bit even if it needs no selector. A path with an
    `urgent` end is direct.
    """
    paths, rng = sorted(words), random.Random(0)
    used = [set(words[path]) for path in paths]
    rivals = [
        [k for k, other in enumerate(paths) if other.source != path.source and own & used[k]]
        for path, own in zip(paths, used, strict=True)
    ]
    movable = [k for k, path in enumerate(paths) if urgent.isdisjoint(path)]
    best = ways = list[str | None]([None] * len(paths))
    least = cost = _cost(paths, ways, registered)
    steps = min(_STEPS_PER_PATH * len(movable), _MOST_STEPS)
    for step in range(steps):
        tried = _changed(paths, ways, rivals, movable, rng)
        new, temperature = _cost(paths, tried, registered), 0.5 - 0.45 * step / steps
        if new <= cost or rng.random() < math.exp((cost - new) / temperature):
            ways, cost = tried, new
        if cost < least:
            best, least = ways, cost
    return dict(zip(paths, best, strict=True))


def _changed(
    paths: Sequence[Path],
    ways: Sequence[str | None],
    rivals: Sequence[Sequence[int]],
    movable: Sequence[int],
    rng: random.Random,
) -> list[str | None]:
    """A random move: one path gets another selector, and its rivals there become direct.

    In half the moves, the paths with the same source or the same sink go with it if they can.
    """
    first = rng.choice(movable)
    way, end, changed = rng.choice([None, *SHARED]), rng.randrange(4), list(ways)
    for k in rivals[first]:
        if changed[k] == way:
            changed[k] = None
    changed[first] = way
    for k in movable if end < 2 else ():
        is_free = not any(way and changed[j] == way for j in rivals[k])
        if is_free and paths[k][end] == paths[first][end]:
            changed[k] = way
    return changed


def _cost(paths: Sequence[Path], ways: Sequence[str | None], registered: bool) -> float:
    """Tables for each bit. A selector takes one for every two inputs."""
    inputs = defaultdict(set)
    for (source, sink), way in zip(paths, ways, strict=True):
        inputs[sink].add(way or source)
        if way:
            inputs[way].add(source)
    total = 0.0
    for sink, sources in inputs.items():
        count = len(sources) - (ZERO in sources)
        tables = (count + 1) // 2 if len(sources) > 1 else registered and sink not in SHARED
        total += tables + _CONTROL * count
    return total
