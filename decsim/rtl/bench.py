"""The self-checking test bench: bench.v, filled in for one image."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files

from decsim.machine.description import KEYS
from decsim.machine.image import Image
from decsim.machine.isa import Flag
from decsim.machine.number import Number
from decsim.machine.outcome import Fault, Stopped
from decsim.numbers import operands
from decsim.rtl.vectors import Vector
from decsim.rtl.verilog import port_widths, roms

_BLANK = re.compile(r"^( *)(.*?)@(\w+)@$", re.MULTILINE)


def bench(image: Image, vectors: Sequence[Vector]) -> str:
    machine, contents = image.description, roms(image)
    entries = {name: _identifier(name, index) for index, name in enumerate(image.entries)}
    rom_bits = 4 * max(rom.hex_digits for rom in contents)
    keys = [f"{key} = {getattr(machine, key) or 'whole'}" for key in KEYS]
    sizes = {
        "ROM_BITS": rom_bits,
        "ROM_WORDS": max(len(rom.words) for rom in contents),
        "TITLE": max((len(_title(vector)) for vector in vectors), default=1),
    }
    parts = {
        "machine": ["The machine: " + ", ".join(keys[:4]) + ",", ", ".join(keys[4:])],
        "widths": _parameters(port_widths(image) | sizes),
        "entries": _parameters({entries[name]: e.address for name, e in image.entries.items()}),
        "flags": _parameters({flag.name: f"1 << {place}" for place, flag in enumerate(Flag)}),
        "faults": _parameters({f.name: f.value for f in Fault if f is not Fault.CYCLE_LIMIT}),
        "checksums": [
            f'checksum("{rom.file}", {len(rom.words)}, '
            f"{rom_bits}'h{_checksum(rom.words, rom_bits):x});"
            for rom in contents
            if rom.words
        ],
        "vectors": [line for v in vectors for line in _call(image, v, entries[v.function])],
    }
    return _BLANK.sub(
        lambda blank: "\n".join((blank[1] + blank[2] + line).rstrip() for line in parts[blank[3]]),
        files("decsim.rtl").joinpath("bench.v").read_text(encoding="ascii"),
    )


def _call(image: Image, vector: Vector, entry: str) -> list[str]:
    machine, ended = image.description, vector.ended
    x, y, *_ = [*(_literal(operands.to_number(arg, machine)) for arg in vector.args), "0", "0"]
    if isinstance(ended, Stopped):
        check = f"stops({ended.fault.name}, {ended.address});"
    else:
        flags = " | ".join(flag.name for flag in Flag if flag in ended.flags) or "0"
        check = f"gives({_literal(ended.result)}, {flags});"
    title = _title(vector).replace("\\", "\\\\").replace('"', '\\"')
    return ["", f'call("{title}", {entry},', f"     {x}, {y}, {vector.cycles});", check]


def _literal(number: Number) -> str:
    """As in 73'h1_0001_02500000000000, for −2.5: the sign, the exponent and the tetrads."""
    length = len(number.mantissa)
    digits = f"{number.packed:0{length + 5}x}"
    return f"{4 * length + 17}'h{digits[0]}_{digits[1:5]}_{digits[5:]}"


def _title(vector: Vector) -> str:
    return " ".join(map(str, (vector.function, *vector.args))).encode("unicode_escape").decode()


def _identifier(function: str, index: int) -> str:
    """A name that Verilog cannot spell gets its number, so that no two are alike."""
    spelled = re.sub("[^a-z0-9_]", "_", function)
    return f"ENTRY_{spelled.upper()}" + ("" if spelled == function else f"${index}")


def _parameters(values: Mapping[str, object]) -> list[str]:
    width = max(map(len, values), default=0)
    return [f"localparam {name:{width}} = {value};" for name, value in values.items()]


def _checksum(words: Iterable[int], bits: int) -> int:
    """Every word is weighed by a power of 3, which is odd: so a change to any one word shows."""
    total = 0
    for word in words:
        total = (3 * total + word) % (1 << bits)
    return total
