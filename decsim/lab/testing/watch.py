"""Follows the words that calls run: for their coverage, and to check each `.bound`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from decsim.computer import Computer
from decsim.engines.session_memory import SessionMemory
from decsim.machine.image import Image
from decsim.machine.loops import Turns
from decsim.machine.numbers.columns import Numbers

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
