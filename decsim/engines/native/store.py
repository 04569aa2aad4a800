"""The store in compiled code. One bit a word says whether the call has saved anything there.

So a call clears 64 bits, and not the words themselves, which most calls never read.
"""

from decsim.engines.native.cycle_log import SESSION
from decsim.engines.native.ir import Cell
from decsim.engines.native.state import StateCells, Word
from decsim.engines.native.units import read_number, write_number
from decsim.engines.session_memory import BlockLayout
from decsim.machine.image import Image
from decsim.machine.isa import FIRST_MODE, MAX_STORE_WORDS, MODE_NAMES, Exponent
from decsim.machine.microword import Instruction, indexed_words
from decsim.machine.outcome import Fault

_SPARE = MAX_STORE_WORDS  # the word that takes a `save` outside the store


def copy_session(
    state: StateCells, image: Image, control: Cell, then: str, *, inwards: bool, block: int = 0
) -> None:
    """Code that copies the state and the modes from or to a block of a session's memory, if the
    call has one, and goes to the label `then`."""
    code, layout, words = state.code, BlockLayout(image), image.state_words
    address = control.at(SESSION).load()
    with code.when(address.equals(0)):
        code.jump(then)
    memory = Cell(code, 8, code.value(64, f"inttoptr {address} to ptr").name)
    signs, exponents, mantissas = (column.at(words.start) for column in state.store)
    for cell, count, offset in (
        (mantissas, len(words), 0),
        (exponents, len(words), layout.exponents),
        (state.cells[Exponent(FIRST_MODE)], len(MODE_NAMES), layout.modes),
        (signs, len(words), layout.signs),
    ):
        pair = cell.pointer, memory.at(block * layout.size + offset).pointer
        to, source = pair if inwards else reversed(pair)
        size = count * cell.bits // 8
        code.emit(f"call void @llvm.memcpy(ptr {to}, ptr {source}, i64 {size}, i1 false)")
    if inwards:
        state.saved.store(sum(1 << place for place in words))
    code.jump(then)


def execute(word: Word, instruction: Instruction, image: Image) -> None:
    name, operands = instruction
    words = indexed_words(instruction, image.store_words)
    index, saved = word.integer(operands["n"]), word.state.saved.load()
    place, exists = index + words.start, index.below(len(words))
    if image.state and not (isinstance(operands["n"], int) and 0 <= operands["n"] < len(words)):
        word.faults.append((~exists, Fault.NO_SUCH_WORD))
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
