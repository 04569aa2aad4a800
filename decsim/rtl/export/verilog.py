"""The twin as Verilog, which loads its two ROMs from files."""

import re
from typing import NamedTuple

from amaranth import Elaboratable
from amaranth.back import verilog

from decsim.errors import DecsimError
from decsim.host.extras import how_to_install
from decsim.host.programs import failure_cause
from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.rtl.units.control_rom import ControlRom
from decsim.rtl.units.gates import STAGE
from decsim.rtl.units.twin import Twin

DESIGN = "decsim.v"
LINT_WAIVERS = ("DECLFILENAME", "LITENDIAN", "UNSIGNED", "UNUSEDSIGNAL", "WIDTH")  # see docs/rtl.md

_HEADER = """\
// The RTL twin of a decsim machine, written by `decsim rtl`. The top module is `decsim`.
// It reads microcode.hex and constants.hex from the directory that its parameter ROM_DIR names, by
// default that in which the tools run. decsim.vh has the ports' widths and the entry addresses.
//
// `start` is taken, with `entry`, `x` and `y`, on a rising edge of `clk` while `busy` is low.
// `busy` is then high for the call's cycles. After that `done` is high, and `result`, `flags` and
// `fault` hold until the next `start`. `rst` is synchronous and active high.

"""


class RomContents(NamedTuple):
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


def roms(image: Image) -> tuple[RomContents, RomContents]:
    constants = tuple(constant.packed for constant in image.constants)
    control = ControlRom(image)
    return (
        RomContents("microcode", control.bits, control.words),
        RomContents("constants", image.constant_bits, constants),
    )


def rom_files(image: Image) -> dict[str, str]:
    """The text of each ROM file, by its name."""
    return {rom.file: rom.text for rom in roms(image)}


def convert(component: Elaboratable, name: str) -> str:
    """A component's Verilog, in which the stages of selectors are marked to stay modules."""
    try:
        text = verilog.convert(component, name, emit_src=False, strip_internal_attrs=True)
    except verilog.YosysError as error:
        if "Traceback" in str(error):  # Amaranth's own Yosys is a Python program
            raise DecsimError(f"Amaranth's Yosys failed: {failure_cause(str(error))}") from None
        raise DecsimError(
            f"Amaranth cannot write Verilog ({failure_cause(str(error))}); "
            f"for its own Yosys, {how_to_install('rtl')}"
        ) from None
    return re.sub(rf"^(?=module \S+_{STAGE} )", "(* keep_hierarchy *)\n", text, flags=re.MULTILINE)


def design(image: Image) -> str:
    """The twin's Verilog, with a $readmemh in place of each ROM's list of contents."""
    if not image.entries:
        raise DecsimError("the firmware has no entry point, so there is no hardware to write")
    text = _with_rom_directory(convert(Twin(image), "decsim"), "decsim")
    for rom, unit in zip(roms(image), (Unit.SEQUENCER, Unit.ROM), strict=True):
        if not rom.words:
            continue
        listed = rf"(?<=initial begin\n)(?: +{rom.memory}\[\d+\] = \w+'\w+;\n){{{len(rom.words)}}}"
        path = f'{{ROM_DIR, "/{rom.file}"}}'
        loaded = f"    $readmemh({path}, {rom.memory}, 0, {len(rom.words) - 1});\n"
        module = f"\\decsim.{unit} "
        text = _with_rom_directory(_replaced(listed, loaded, text), module)
        text = _replaced(rf"(?<=^  {re.escape(module)})", "#(.ROM_DIR(ROM_DIR))", text)
    waivers = "".join(f"/* verilator lint_off {name} */\n" for name in LINT_WAIVERS)
    return f"{_HEADER}/* verilator lint_save */\n{waivers}\n{text}/* verilator lint_restore */\n"


def _with_rom_directory(text: str, module: str) -> str:
    heading = rf"^(module {re.escape(module)}\([^;]*;\n)"
    return _replaced(heading, r'\1  parameter ROM_DIR = ".";\n', text)


def _replaced(pattern: str, replacement: str, text: str) -> str:
    text, found = re.subn(pattern, replacement, text, flags=re.MULTILINE)
    if found != 1:
        raise DecsimError("this version of Yosys writes the twin in an unknown form")
    return text
