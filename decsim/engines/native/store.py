"""The store in compiled code. One bit a word says whether the call has saved anything there.

So a call clears 64 bits, and not the words themselves, which most calls never read.
"""

from decsim.engines.native.state import Word
from decsim.engines.native.units import read_number, write_number
from decsim.machine.isa import MAX_STORE_WORDS
from decsim.machine.microword import Instruction

_SPARE = MAX_STORE_WORDS  # the word that takes a `save` outside the store


def execute(word: Word, instruction: Instruction, store_words: int) -> None:
    name, operands = instruction
    place, saved = word.integer(operands["n"]), word.state.saved.load()
    exists = place.below(store_words)
    mark = exists.sized(64) << exists.choose(place, 0).sized(64)
    cells = [column.at(exists.choose(place, _SPARE)) for column in word.state.store]
    if name == "save":
        for cell, part in zip(cells, read_number(word, operands["a"]), strict=True):
            cell.store(part)
        word.state.saved.store(saved | mark)
    else:
        held = (saved & mark).differs(0)
        sign, *rest = (held.choose(cell.load(), 0) for cell in cells)
        write_number(word, operands["d"], sign.sized(1), *rest)
