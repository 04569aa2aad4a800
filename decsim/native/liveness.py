"""Which status bits matter after each word. Most are never read, and are then not worked out."""

from collections.abc import Sequence

from decsim.machine.isa import Bit, Status, Unit
from decsim.machine.microword import Microword

_TRANSIENT = frozenset(Status) - {Status.STICKY}
_WRITTEN = {
    Unit.SUMMATOR: {Status.CARRY, Status.ZERO, Status.SPILL},
    Unit.EXPONENT: {Status.LESS, Status.EQUAL, Status.GREATER},
    "shr": {Status.LOST},
    **dict.fromkeys(("high", "low", "tenfold"), frozenset({Status.NORMAL})),
}


def return_sites(program: Sequence[Microword]) -> list[int]:
    branches = ((address, word.get(Unit.SEQUENCER)) for address, word in enumerate(program))
    return [address + 1 for address, branch in branches if branch and branch.name == "call"]


def tested(word: Microword) -> set[int]:
    """The status bit that the word's own branch reads, if any."""
    return _read(word, Unit.SEQUENCER)


def read_later(program: Sequence[Microword]) -> list[set[int]]:
    """For each word, the status bits that a later one may read before they are written again."""
    sites = return_sites(program)
    successors = [
        [next_ for next_ in _successors(word, address, sites) if next_ < len(program)]
        for address, word in enumerate(program)
    ]
    written = [_written(word) for word in program]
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


def _written(word: Microword) -> set[int]:
    writers = (*word, *(instruction.name for instruction in word.values()))
    return {bit for writer in writers for bit in _WRITTEN.get(writer, ())}


def _read(word: Microword, *units: Unit) -> set[int]:
    operands = (value for unit in units if unit in word for value in word[unit].operands.values())
    return {value.index for value in operands if isinstance(value, Bit)} & _TRANSIENT


def _successors(word: Microword, address: int, sites: list[int]) -> list[int]:
    """The next word is always counted, and a return may go to any call's."""
    branch = word.get(Unit.SEQUENCER)
    if branch and "label" in branch.operands:
        return [address + 1, branch.operands["label"]]
    return [address + 1, *sites] if branch and branch.name == "return" else [address + 1]
