"""The control-flow graph of a program: where control can go from each microword."""

from collections.abc import Iterator, Sequence

from decsim.machine.isa import TRUE, Unit
from decsim.machine.microword import Microword


def branch(word: Microword) -> str | None:
    """The name of a word's operation for the sequencer."""
    return word[Unit.SEQUENCER].name if Unit.SEQUENCER in word else None


def target(word: Microword) -> int | None:
    """Where a word's `goto` or `call` leads."""
    return word[Unit.SEQUENCER].operands.get("label") if Unit.SEQUENCER in word else None


def is_conditional(word: Microword) -> bool:
    return Unit.SEQUENCER in word and word[Unit.SEQUENCER].operands["when"] != TRUE


def successors(word: Microword, address: int) -> Iterator[int]:
    """Where control can go from a word within its routine, taking a call to come back."""
    if (label := target(word)) is not None:
        yield label
    if branch(word) in (None, "call") or is_conditional(word):
        yield address + 1


def return_sites(program: Sequence[Microword]) -> list[int]:
    """The words to which a `return` may lead."""
    return [address + 1 for address, word in enumerate(program) if branch(word) == "call"]


def reachable(program: Sequence[Microword], starts: Sequence[int]) -> set[int]:
    seen: set[int] = set()
    frontier = list(starts)
    while frontier:
        address = frontier.pop()
        if address not in seen and address < len(program):
            seen.add(address)
            frontier += successors(program[address], address)
    return seen
