"""Follows the words that calls run: for their coverage, and to check each `.bound`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from decsim.computer import Computer
from decsim.engines.session_memory import SessionMemory
from decsim.machine.image import Image
from decsim.machine.loops import Turns
from decsim.machine.numbers.columns import Log, Numbers

Words = Sequence[Sequence[int]]  # of one call: each one's address, and the depth of the call stack


class Watch:
    def __init__(self, image: Image) -> None:
        self.image = image
        # How often each word led to the next in the ROM (False), and elsewhere (True).
        self.ways: Counter[tuple[int, bool]] = Counter()

    def call(self, words: Words, ended: bool = True) -> str | None:
        """Count a call's words. Returns what to say of a `.bound` that it broke, if any."""
        addresses = [address for address, _ in words]
        following = addresses[1:] + [-1] * ended
        self.ways.update((at, to != at + 1) for at, to in zip(addresses, following, strict=False))
        counter, turns = self.image.turn_counter, Turns()
        if not counter.claims.keys().isdisjoint(addresses):
            for address, depth in words:
                if turns or address in counter.claims:
                    turns = counter.after(turns, address, depth)
                    if counter.breaks(turns, address):
                        return self.image.broken_bound(address)
        return None

    def log(self, log: Log) -> tuple[int, str] | None:
        """As `call`, for many at once. Returns the first that broke a `.bound`, and what to say."""
        (addresses, depths), ends = log.readings[:2], np.cumsum(log.words)
        following = np.roll(addresses, -1)
        following[ends - 1] = -1
        counts = np.bincount(2 * addresses + (following != addresses + 1))
        self.ways.update(
            {(k // 2, bool(k % 2)): int(counts[k]) for k in counts.nonzero()[0].tolist()}
        )
        counter, broken = self.image.turn_counter, []
        for first, most in counter.claims.items():
            if counts[2 * first : 2 * first + 2].sum() <= most:
                continue
            outside = ~np.isin(addresses, [*counter.loops[first]], kind="table")
            for depth in np.unique(depths[addresses == first]):
                leaves = (depths < depth) | (depths == depth) & outside
                leaves[ends[:-1]] = True
                turns = np.flatnonzero((addresses == first) & (depths == depth))
                visit = np.cumsum(leaves)[turns]  # the same for the turns of one stay in the loop
                broken += turns[most:][visit[most:] == visit[:-most]][:1].tolist()
        if not broken:
            return None
        row = int(np.searchsorted(ends, min(broken), side="right"))
        return row, self.image.broken_bound(int(addresses[min(broken)]))

    @staticmethod
    def logged(
        computer: Computer,
        function: str,
        args: Iterable[Numbers],
        memory: SessionMemory | None = None,
    ) -> Iterator[Words]:
        """The words of each row's call, from the engine that runs batches."""
        for log in computer.log_many(function, *args, memory=memory):
            words, start = log.readings[:2].T.tolist(), 0
            for count in log.words.tolist():
                yield words[start : start + count]
                start += count
