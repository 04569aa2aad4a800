"""Which status bits matter after each word. Most are never read, and are then not worked out."""

from collections.abc import Sequence

from decsim.machine import flow
from decsim.machine.isa import OPERATIONS, Bit, Status, Unit
from decsim.machine.microword import Microword, reads

_TRANSIENT = frozenset(Status) - {Status.STICKY}


def tested(word: Microword) -> set[int]:
    """The status bit that the word's own branch reads, if any."""
    return _read(word, Unit.SEQUENCER)


def read_later(program: Sequence[Microword]) -> list[set[int]]:
    """For each word, the status bits that a later one may read before they are written again."""
    sites = flow.return_sites(program)
    successors = [
        [at for at in (*flow.successors(word, address), *sites * returns) if at < len(program)]
        for address, word in enumerate(program)
        for returns in [flow.branch(word) == "return"]
    ]
    written = [
        {bit for op in word.values() for bit in OPERATIONS[op.name].status} for word in program
    ]
    before = [
        _read(word, *(unit for unit in word if unit is not Unit.SEQUENCER)) | (tested(word) - own)
        for word, own in zip(program, written, strict=True)
    ]
    after: list[set[int]] = [set() for _ in program]
    changed = True
    while changed:
        changed = False
        for address in reversed(range(len(program))):
            needed = set().union(*(before[next_] for next_ in successors[address]))
            if needed != after[address]:
                after[address], changed = needed, True
                before[address] |= needed - written[address]
    return after


def _read(word: Microword, *units: Unit) -> set[int]:
    places = (place for unit in units if unit in word for place in reads(word[unit]))
    return {place.index for place in places if isinstance(place, Bit)} & _TRANSIENT
