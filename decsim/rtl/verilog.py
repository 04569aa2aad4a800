"""The twin as Verilog, which loads its two ROMs from files."""

import re
from typing import NamedTuple

from amaranth.back import verilog

from decsim.errors import DecsimError
from decsim.host.extras import how_to_install
from decsim.machine.image import Image
from decsim.machine.isa import ADDRESS_BITS, Flag
from decsim.rtl.sequencer import FAULT_BITS
from decsim.rtl.twin import Twin

DESIGN = "decsim.v"

_HEADER = """\
// The RTL twin of a decsim machine, written by `decsim rtl`. The top module is `decsim`.
// It reads microcode.hex and constants.hex from the directory in which the tools run.
//
// `start` is taken, with `entry`, `x` and `y`, on a rising edge of `clk` while `busy` is low.
// `busy` is then high for the call's cycles. After that `done` is high, and `result`, `flags` and
// `fault` hold until the next `start`. `rst` is synchronous and active high.

"""


class RomFile(NamedTuple):
    memory: str  # its name in the twin
    bits: int
    words: tuple[int, ...]

    @property
    def file(self) -> str:
        return f"{self.memory}.hex"

    @property
    def hex_digits(self) -> int:
        return -(-self.bits // 4)

    @property
    def text(self) -> str:
        """A word a line, in hexadecimal, as $readmemh takes it."""
        return "".join(f"{word:0{self.hex_digits}x}\n" for word in self.words)


def roms(image: Image) -> tuple[RomFile, RomFile]:
    constants = tuple(constant.packed for constant in image.constants)
    return (
        RomFile("microcode", image.word_bits, image.words),
        RomFile("constants", image.constant_bits, constants),
    )


def rom_files(image: Image) -> dict[str, str]:
    """The text of each ROM file, by its name."""
    return {rom.file: rom.text for rom in roms(image)}


def port_widths(image: Image) -> dict[str, int]:
    """The widths of the twin's ports, for the Verilog that instantiates it."""
    return {
        "ADDRESS_BITS": ADDRESS_BITS,
        "NUMBER_BITS": image.constant_bits,
        "FLAG_BITS": len(Flag),
        "FAULT_BITS": FAULT_BITS,
    }


def design(image: Image) -> str:
    """The twin's Verilog, with a $readmemh in place of each ROM's list of contents."""
    if not image.entries:
        raise DecsimError("the firmware has no entry point, so there is no hardware to write")
    try:
        text = verilog.convert(Twin(image), "decsim", emit_src=False, strip_internal_attrs=True)
    except verilog.YosysError as error:
        raise DecsimError(
            f"Amaranth cannot write Verilog ({str(error).strip().splitlines()[0]}); "
            f"for its own Yosys, {how_to_install('rtl')}"
        ) from None
    for rom in roms(image):
        listed = rf"initial begin\n(?: +{rom.memory}\[\d+\] = \w+'\w+;\n)+ +end\b"
        loaded = f'initial $readmemh("{rom.file}", {rom.memory}, 0, {len(rom.words) - 1});'
        text, found = re.subn(listed, loaded, text)
        if rom.words and found != 1:
            raise DecsimError(f"this version of Yosys writes the {rom.memory} in an unknown form")
    return f"{_HEADER}{text}"
