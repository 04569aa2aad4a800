"""What can follow what in a program, and the warnings that come of it."""

from collections.abc import Iterator, Sequence

from decsim.asm.diagnostics import Diagnostics
from decsim.machine.image import Image
from decsim.machine.isa import TRUE, Unit
from decsim.machine.microword import Microword

_STARTS = {Unit.MULTIPLIER: ("multiply", "product"), Unit.DIVIDER: ("divide", "quotient")}


def successors(word: Microword, address: int) -> Iterator[int]:
    """Where control can go from a word, taking a call to come back."""
    branch = word.get(Unit.SEQUENCER)
    if branch and "label" in branch.operands:
        yield branch.operands["label"]
    if not branch or branch.name == "call" or branch.operands["when"] != TRUE:
        yield address + 1


def reachable(program: Sequence[Microword], starts: Sequence[int]) -> set[int]:
    seen: set[int] = set()
    frontier = list(starts)
    while frontier:
        address = frontier.pop()
        if address not in seen and address < len(program):
            seen.add(address)
            frontier += successors(program[address], address)
    return seen


def warn(image: Image, diagnostics: Diagnostics) -> None:
    """Warn of a result that is collected though nothing can have started it, and of no end."""
    program = image.program
    last = len(program) - 1
    if program and last + 1 in successors(program[last], last):
        message = "the program can run past its last word"
        diagnostics.warn(image.origins[last].spans[0], message, "end with 'goto round' or 'return'")
    for unit, (start, result) in _STARTS.items():
        users = {address: word[unit].name for address, word in enumerate(program) if unit in word}
        starters = [address for address, name in users.items() if name == start]
        started = reachable(program, starters)
        while more := _returns_from(program, started):
            started |= reachable(program, more)
        for address in users.keys() - started:
            message = f"this collects a {result} that was never started"
            diagnostics.warn(image.origins[address].spans[0], message, f"'{start}' starts one")


def _returns_from(program: Sequence[Microword], started: set[int]) -> list[int]:
    """The words not in `started` that follow a call to a routine with a word in it."""
    calls = (
        (address + 1, word[Unit.SEQUENCER].operands["label"])
        for address, word in enumerate(program[:-1])
        if Unit.SEQUENCER in word and word[Unit.SEQUENCER].name == "call"
    )
    waiting = [(back, routine) for back, routine in calls if back not in started]
    starting = {r for r in {routine for _, routine in waiting} if reachable(program, [r]) & started}
    return [back for back, routine in waiting if routine in starting]
