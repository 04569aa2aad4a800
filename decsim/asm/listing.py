"""An image as text: the listing, the symbols, and the ROMs' bits."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from textwrap import wrap

from decsim.asm.sources import source_name
from decsim.machine.image import Image
from decsim.machine.isa import (
    BIT_NAMES,
    EXPONENT_NAMES,
    MODE_NAMES,
    OPTIONAL,
    REGISTER_NAMES,
    STORE_OPERATIONS,
    TRUE,
    Address,
    Bit,
    Exponent,
    Operand,
    Register,
)
from decsim.machine.microword import Instruction, indexed_words
from decsim.machine.number import Number
from decsim.text.notation import PAGE


class Disassembler:
    """Spells decoded words, with the names that the source gave to places."""

    def __init__(self, image: Image) -> None:
        self._image = image
        self._labels = {address: label for label, address in reversed([*image.labels.items()])}
        self._names: dict[Operand, str] = {}
        for name, place in image.names.items():
            if "." in name or place in self._names:
                continue
            self._names[place] = name
            if isinstance(place, Register):
                self._names[Exponent(place.index)] = f"{name}.e"
                self._names[Bit(place.index)] = f"{name}.s"

    def word(self, address: int) -> str:
        return " | ".join(map(self.instruction, self._image.program[address].values()))

    def instruction(self, instruction: Instruction) -> str:
        name, operands = instruction
        if name in STORE_OPERATIONS and (word := self._state_word(instruction)):
            return f"{name} {self.operand(operands['a' if name == 'save' else 'd'])}, {word}"
        given = {slot: value for slot, value in operands.items() if value != OPTIONAL.get(slot)}
        condition = f" if {self.operand(given.pop('when'))}" if "when" in given else ""
        spelled = [
            self._labels.get(value, f"@{value}") if slot == "label" else self.operand(value)
            for slot, value in given.items()
        ]
        return f"{name} {', '.join(spelled)}".rstrip() + condition

    def _state_word(self, instruction: Instruction) -> str | None:
        labels, index = self._image.state_labels, instruction.operands["n"]
        if "array" not in instruction.operands:
            return labels.get(index)
        first = labels[indexed_words(instruction, self._image.store_words).start]
        return f"{first.removesuffix('[0]')} + {self.operand(index)}"

    def operand(self, operand: Operand) -> str:
        if operand in self._names:
            return self._names[operand]
        match operand:
            case Register(index):
                return REGISTER_NAMES[index] if index else "0"
            case Exponent(index):
                return (EXPONENT_NAMES + MODE_NAMES)[index]
            case Bit(index, inverted=True):
                return "true" if operand == TRUE else f"not {self.operand(Bit(index))}"
            case Bit(index):
                return BIT_NAMES[index]
            case Address(offset, base=0):
                return f"@{offset}"
            case Address(offset, base):
                return self.operand(Exponent(base)) + (f" + {offset}" if offset else "")
        return str(operand)


def spell_number(number: Number) -> str:
    """A register as it is held: `+0.1570796326795 e1`."""
    first, *rest = number.mantissa
    return f"{'-' if number.negative else '+'}{first}.{''.join(map(str, rest))} e{number.exponent}"


def listing(image: Image, only: str | Path | None = None, *, bits: bool = False) -> str:
    """Each source line with the addresses of its words, and what a macro became."""
    files = list(image.sources) if only is None else [source_name(Path(only))]
    made: dict[tuple[str, int], list[int]] = defaultdict(list)
    for address, origin in enumerate(image.origins):
        made[origin.spans[0].file, origin.spans[0].line].append(address)
    disassembler = Disassembler(image)
    lines = [line for file in files for line in _file(image, file, made, disassembler, bits)]
    if only is None:
        lines.append("constants")
        lines += (f"{f'@{k}':>5}  {spell_number(word)}" for k, word in enumerate(image.constants))
    return "\n".join(lines).rstrip()


def _file(
    image: Image,
    file: str,
    made: dict[tuple[str, int], list[int]],
    disassembler: Disassembler,
    bits: bool,
) -> Iterator[str]:
    def rows(address: int | None, mark: int | str, text: str) -> Iterator[str]:
        yield from fold(f"{'' if address is None else address:4} {mark:>4}  ", text)
        if bits and address is not None:
            yield f"{'=':>9}  {_hex(image.words[address], image.word_bits)}"

    yield from (file, "word line")
    for number, text in enumerate(image.sources.get(file, "").rstrip().split("\n"), start=1):
        addresses = made.get((file, number), [])
        plain = len(addresses) == 1 and len(image.origins[addresses[0]].spans) == 1
        yield from rows(addresses[0] if plain else None, number, text)
        for address in () if plain else addresses:
            yield from rows(address, "+", " " * 10 + disassembler.word(address))
    yield ""


def fold(margin: str, source: str) -> list[str]:
    """A line of microassembly after a margin, within the page.

    A line that is too long loses its alignment first, and then goes on in further rows.
    """
    source, room = source.expandtabs().rstrip(), max(PAGE - len(margin), PAGE // 3)
    if len(source) > room:
        source = re.sub(r"(?<=\S) +(?=[|;])", " ", source)
    if len(source) <= room:
        return [(margin + source).rstrip()]
    code, semicolon, comment = source.partition(";")
    indent = " " * min(len(code) - len(code.lstrip()), room // 2)
    rows = _wrap_code(code.rstrip(), room, indent + "    ")
    if semicolon:
        start = f"{indent}{'    ' * bool(rows)};"
        rows += wrap(comment, room, initial_indent=start, subsequent_indent=f"{start} ") or [start]
    return [(" " * len(margin) if k else margin) + row for k, row in enumerate(rows)]


def _wrap_code(code: str, room: int, indent: str) -> list[str]:
    """Break a microword between its operations."""
    first, *others = code.split("|")
    rows = [first]
    for operation in others:
        if len(f"{rows[-1]}|{operation}".rstrip()) <= room:
            rows[-1] += f"|{operation}"
        else:
            rows.append(f"{indent}|{operation}")
    return [part for row in rows for part in wrap(row, room, subsequent_indent=indent)]


def symbols(image: Image) -> str:
    """Labels with their addresses, and then the named places."""
    rows = [
        (label, f"{address:5}  {'entry' if label in image.entries else ''}")
        for label, address in image.labels.items()
    ]
    bare = Disassembler(Image(image.description, (), (), {}, {}, {}, (), {}))
    rows += [(name, f"{bare.operand(place):>5}") for name, place in image.names.items()]
    rows += [(name, f"{words.first:5}  state") for name, words in image.state.items()]
    widest = max((len(name) for name, _ in rows), default=0)
    return "\n".join(f"{name:{widest}}  {value}".rstrip() for name, value in rows)


def rom_image(image: Image) -> str:
    """Both ROMs in hexadecimal, a word to a line, each under a `//` heading."""
    lines = ["// decsim ROM image, format 1"]
    lines.append(f"// control ROM: {len(image.words)} words of {image.word_bits} bits")
    lines += (_hex(word, image.word_bits) for word in image.words)
    lines.append(f"// constant ROM: {len(image.constants)} words of {image.constant_bits} bits")
    lines += (_hex(constant.packed, image.constant_bits) for constant in image.constants)
    return "\n".join(lines) + "\n"


def _hex(word: int, bits: int) -> str:
    return f"{word:0{-(-bits // 4)}x}"
