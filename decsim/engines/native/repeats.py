"""Repeated subtractions with one `put`, and for whole numbers with no branch to mispredict.

They leave the registers and the clocks as the words
would, one by one; and where the cycle limit is near, the words do run one by one.
"""

from collections.abc import Sequence, Set
from typing import NamedTuple

from decsim.engines.native import units
from decsim.engines.native.binary import Integers
from decsim.engines.native.ir import Cell, Value
from decsim.engines.native.state import Word
from decsim.machine.isa import FALSE, FIRST_MODE, TRUE, Bit, Exponent, Register, Status, Unit
from decsim.machine.microword import Instruction, Microword

_BORROW = Bit(Status.CARRY)
_SUMMATOR_STATUS = {Status.CARRY, Status.ZERO, Status.SPILL}
_MOST_TRIES = 9
_MOST_TURNS = 1000


class Ladder(NamedTuple):
    """A digit of a long division: so many words `trysub | put | goto label if borrow`, each with
    the next digit, and then `put | goto label`."""

    remainder: Register
    divisor: Register
    quotient: Register
    place: Exponent | int
    label: int
    tries: int
    first_digit: int


def ladder_at(
    program: Sequence[Microword], address: int, later: Sequence[Set[int]]
) -> Ladder | None:
    """`later` has the status bits that may be read after each word."""
    first = program[address] if address < len(program) else {}
    if len(first) != 3 or not (registers := _subtraction(first)):
        return None
    put, branch = first.get(Unit.SHIFTER), first.get(Unit.SEQUENCER)
    if not (put and branch and put.name == "put" and branch.name == "goto"):
        return None
    quotient, place, digit = (put.operands[slot] for slot in "dnv")
    if quotient in registers or not isinstance(digit, int):
        return None
    label = branch.operands["label"]

    def rung(number: int, when: Bit) -> dict[Unit, Instruction]:
        return {
            Unit.SHIFTER: Instruction("put", {"d": quotient, "n": place, "v": digit + number}),
            Unit.SEQUENCER: Instruction("goto", {"label": label, "when": when}),
        }

    for tries, word in enumerate(program[address : address + _MOST_TRIES + 1]):
        if word == rung(tries, TRUE) and not later[address + tries] & _SUMMATOR_STATUS:
            return (
                Ladder(*registers, quotient, place, label, tries, digit)
                if label < len(program)
                else None
            )
        if word != {Unit.SUMMATOR: first[Unit.SUMMATOR], **rung(tries, _BORROW)}:
            break
    return None


def climb(word: Word, ladder: Ladder, first_digit: Value, counter: Cell) -> tuple[Value, Value]:
    """Do a ladder's work. Returns the words that it takes, and those of them that subtract."""
    remainder, divisor = word.mantissa(ladder.remainder), word.mantissa(ladder.divisor)
    if isinstance(word.arithmetic, Integers):
        fits = (~remainder.below(divisor * times) for times in range(1, ladder.tries + 1))
        count = sum((each.sized(64) for each in fits), remainder.like(0))
        word.write(ladder.remainder, remainder - count * divisor)
    else:
        cell, loop = word.state.cells[ladder.remainder], word.code.new_label()
        counter.store(0)
        word.code.jump(loop)
        word.code.label(loop)
        remainder, count = cell.load(), counter.load()
        with word.code.when(~remainder.below(divisor) & count.below(ladder.tries)):
            cell.store(word.arithmetic.subtract(remainder, divisor, word.bit(FALSE))[0])
            counter.store(count + 1)
            word.code.jump(loop)
    units.put(word, ladder.quotient, ladder.place, first_digit + count.sized(32))
    return count + 1, (count + 1).at_most(ladder.tries)


def is_countdown(word: Microword, address: int) -> bool:
    """Whether a word repeats while it can subtract, perhaps counting and putting a tetrad."""
    again = Instruction("goto", {"label": address, "when": Bit(Status.CARRY, True)})
    if not (registers := _subtraction(word)) or word.get(Unit.SEQUENCER) != again:
        return False
    count, put = word.get(Unit.EXPONENT), word.get(Unit.SHIFTER)
    counter = count.operands.get("e") if count else None
    counts = not count or (
        count.name == "eadd"
        and counter == count.operands["x"]
        and count.operands["e"].index < FIRST_MODE
        and isinstance(count.operands["y"], int)
    )
    puts = not put or (
        put.name == "put" and put.operands["d"] not in registers and put.operands["n"] != counter
    )
    return counts and puts and len(word) == 2 + bool(count) + bool(put)


def skip_turns(word: Word, microword: Microword, clocks_left: Value) -> Value:
    """Do all but the last turn of a countdown on whole numbers, and return their number."""
    operands = microword[Unit.SUMMATOR].operands
    remainder, divisor = (word.mantissa(operands[slot]) for slot in "ab")
    turns = remainder // divisor.at_least(1)
    has_time = turns * word.machine.pass_clocks < clocks_left
    turns = (divisor.differs(0) & turns.below(_MOST_TURNS) & has_time).choose(turns, 0)
    word.write(operands["d"], remainder - turns * divisor)
    if count := microword.get(Unit.EXPONENT):
        counter = count.operands["e"]
        word.write(
            counter, units.wrapped(word.integer(counter) + turns.sized(32) * count.operands["y"])
        )
    return turns


def _subtraction(word: Microword) -> tuple[Register, Register] | None:
    """The registers of `trysub a, a, b`."""
    name, operands = word.get(Unit.SUMMATOR, Instruction("", {}))
    is_in_place = name == "trysub" and operands["d"] == operands["a"] != operands["b"]
    return (operands["a"], operands["b"]) if is_in_place else None
