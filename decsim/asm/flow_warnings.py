"""The warnings that a program's flow of control gives."""

from collections import defaultdict
from collections.abc import Sequence

from decsim.asm.diagnostics import Diagnostics
from decsim.machine.flow import branch, successors, target
from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.machine.microword import Microword

_STARTS = {Unit.MULTIPLIER: ("multiply", "product"), Unit.DIVIDER: ("divide", "quotient")}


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
        for address in sorted(users.keys() - _after(program, starters)):
            message = f"this collects a {result} that was never started"
            diagnostics.warn(image.origins[address].spans[0], message, f"'{start}' starts one")


def _after(program: Sequence[Microword], starts: Sequence[int]) -> set[int]:
    """The words that can run after one of `starts`, counting returns to its routine's callers."""
    before: dict[int, list[int]] = defaultdict(list)
    for address, word in enumerate(program):
        for following in successors(word, address):
            before[following].append(address)
    later: set[int] = set()
    leading: set[int] = set()  # the words from which one in `later` can be reached
    forwards = list(starts)
    backwards: list[int] = []
    while forwards or backwards:
        if forwards:
            if (address := forwards.pop()) not in later and address < len(program):
                later.add(address)
                forwards += successors(program[address], address)
                backwards.append(address)
        elif (address := backwards.pop()) not in leading:
            leading.add(address)
            backwards += before[address]
            forwards += (each + 1 for each in before[address] if _calls(program[each], address))
    return later


def _calls(word: Microword, routine: int) -> bool:
    return branch(word) == "call" and target(word) == routine
