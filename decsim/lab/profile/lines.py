"""Counts by source line, for all the words that some functions can reach."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from decsim.asm.flow import reachable
from decsim.lab.profile.counts import Counts, grouped
from decsim.lab.profile.ledger import Ledger


class LineCounts(NamedTuple):
    file: str
    number: int
    routine: str
    addresses: tuple[int, ...]  # of its words, with those of the macros that it uses
    unused: tuple[int, ...]  # those that never ran
    runs: int  # of the word that ran most often
    counts: Counts
    total: int  # clocks, with those of all that it called


def lines(ledgers: Sequence[Ledger]) -> list[LineCounts]:
    """The ledgers, which are one computer's, added together."""
    image = ledgers[0].image
    ran = grouped(pair for each in ledgers for pair in each.by_address().items())
    totals: Counter[tuple[str, int]] = Counter()
    line_of = [(origin.spans[0].file, origin.spans[0].line) for origin in image.origins]
    for place, counts in (pair for each in ledgers for pair in each.places.items()):
        for line in {line_of[address] for address in (*place.sites, place.address)}:
            totals[line] += counts.clocks
    words = defaultdict(list)
    for address in sorted(reachable(image.program, [each.entry for each in ledgers])):
        words[line_of[address]].append(address)
    return [
        LineCounts(
            file,
            number,
            image.origins[addresses[0]].routine,
            tuple(addresses),
            tuple(address for address in addresses if address not in ran),
            max(ran.get(address, Counts()).words for address in addresses),
            Counts.sum(ran[address] for address in addresses if address in ran),
            totals[file, number],
        )
        for (file, number), addresses in words.items()
    ]
