"""An image as text: the listing, the symbols, and the ROMs' bits."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from decsim.asm.sources import source_name
from decsim.machine.image import Image
from decsim.machine.isa import (
    BIT_NAMES,
    EXPONENT_NAMES,
    OPTIONAL,
    REGISTER_NAMES,
    TRUE,
    Address,
    Bit,
    Exponent,
    Operand,
    Register,
)
from decsim.machine.microword import Instruction
from decsim.machine.number import Number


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
        given = {slot: value for slot, value in operands.items() if value != OPTIONAL.get(slot)}
        condition = f" if {self.operand(given.pop('when'))}" if "when" in given else ""
        spelled = [
            self._labels.get(value, f"@{value}") if slot == "label" else self.operand(value)
            for slot, value in given.items()
        ]
        return f"{name} {', '.join(spelled)}".rstrip() + condition

    def operand(self, operand: Operand) -> str:
        if operand in self._names:
            return self._names[operand]
        match operand:
            case Register(index):
                return REGISTER_NAMES[index] if index else "0"
            case Exponent(index):
                return EXPONENT_NAMES[index]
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


def listing(image: Image, only: str | Path | None = None) -> str:
    """Each source line with its words: their addresses and bits, and what a macro became."""
    files = list(image.sources) if only is None else [source_name(Path(only))]
    made: dict[tuple[str, int], list[int]] = defaultdict(list)
    for address, origin in enumerate(image.origins):
        made[origin.spans[0].file, origin.spans[0].line].append(address)
    disassembler = Disassembler(image)
    lines = [line for file in files for line in _file(image, file, made, disassembler)]
    if only is None:
        lines.append("constants")
        lines += (f"{f'@{k}':>5}  {spell_number(word)}" for k, word in enumerate(image.constants))
    return "\n".join(lines).rstrip()


def _file(
    image: Image, file: str, made: dict[tuple[str, int], list[int]], disassembler: Disassembler
) -> Iterator[str]:
    margin = len(_hex(0, image.word_bits)) + 7
    yield file
    for number, text in enumerate(image.sources.get(file, "").rstrip().split("\n"), start=1):
        addresses = made.get((file, number), [])
        heads = [
            f"{address:5}  {_hex(image.words[address], image.word_bits)}" for address in addresses
        ]
        plain = len(addresses) == 1 and len(image.origins[addresses[0]].spans) == 1
        yield f"{heads[0] if plain else '':{margin}} {number:4}  {text.expandtabs()}".rstrip()
        if not plain:
            for address, head in zip(addresses, heads, strict=True):
                yield f"{head}    +{'':12}{disassembler.word(address)}"
    yield ""


def symbols(image: Image) -> str:
    """Labels with their addresses, and then the named places."""
    rows = [
        (label, f"{address:5}  {'entry' if label in image.entries else ''}")
        for label, address in image.labels.items()
    ]
    bare = Disassembler(Image(image.description, (), (), {}, {}, {}, (), {}))
    rows += [(name, f"{bare.operand(place):>5}") for name, place in image.names.items()]
    widest = max((len(name) for name, _ in rows), default=0)
    return "\n".join(f"{name:{widest}}  {value}".rstrip() for name, value in rows)


def rom_image(image: Image) -> str:
    """Both ROMs in hexadecimal, a word to a line, each under a `//` heading."""
    lines = [f"// control ROM: {len(image.words)} words of {image.word_bits} bits"]
    lines += (_hex(word, image.word_bits) for word in image.words)
    lines.append(f"// constant ROM: {len(image.constants)} words of {image.constant_bits} bits")
    lines += (_hex(constant.packed, image.constant_bits) for constant in image.constants)
    return "\n".join(lines) + "\n"


def _hex(word: int, bits: int) -> str:
    return f"{word:0{-(-bits // 4)}x}"
