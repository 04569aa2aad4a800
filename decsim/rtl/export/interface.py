"""What a design around the twin needs: the Verilog header, the bus wrapper and a FuseSoC file."""

import re
from binascii import crc_hqx
from collections.abc import Iterable, Mapping, Sequence

from decsim.errors import DecsimError, unknown
from decsim.machine.description import Description
from decsim.machine.image import Image
from decsim.machine.isa import ADDRESS_BITS, Flag
from decsim.machine.modes import MODES
from decsim.machine.number import EXPONENT_BITS, Number
from decsim.machine.numbers import encodings, ieee
from decsim.machine.outcome import Fault
from decsim.rtl.export.templates import aligned, filled, fragment, machine_lines
from decsim.rtl.units.registers import MODE_BITS, MODE_FIELDS
from decsim.rtl.units.sequencer import FAULT_BITS

HEADER, FUSESOC_CORE = "decsim.vh", "decsim.core"
WRAPPERS = {"wishbone": "decsim_wishbone"}  # the module, and the stem of its file, for each bus
FLAG_PLACES = {flag.name: place for place, flag in enumerate(Flag)}
FAULTS = {fault.name: fault.value for fault in Fault if fault is not Fault.CYCLE_LIMIT}

Bounds = Mapping[str, int | None]  # on the clocks of each function


def function_code(name: str) -> int:
    """The CRC-16/CCITT-FALSE of a function's name. So no firmware or release can change it."""
    return crc_hqx(name.encode(), 0xFFFF)


def identifier(function: str) -> str:
    """A function's name in Verilog and C. One that they cannot spell gets its code too."""
    spelled = re.sub("[^a-z0-9_]", "_", function)
    return spelled.upper() + ("" if spelled == function else f"_{function_code(function):04X}")


def port_widths(image: Image) -> dict[str, int]:
    """The widths of the twin's ports, for the Verilog that instantiates it."""
    return {
        "ADDRESS_BITS": ADDRESS_BITS,
        "NUMBER_BITS": image.constant_bits,
        "FLAG_BITS": len(Flag),
        "FAULT_BITS": FAULT_BITS,
        "OPERANDS": image.most_operands,
        "RESULTS": image.most_results,
    }


def options(image: Image) -> dict[str, int]:
    """A macro for each group of ports that the twin has besides the usual ones."""
    sizes = {
        "MORE_OPERANDS": image.most_operands - 2,
        "MORE_RESULTS": image.most_results - 1,
        "STATE_WORDS": len(image.state_words),
        "MODE_BITS": MODE_BITS * bool(image.dynamic),
        "KEEPS": int(image.keeps),
    }
    return {name: size for name, size in sizes.items() if size}


def packed(numbers: Iterable[Number], bits: int) -> int:
    """Numbers side by side in one port, the first in its lowest bits."""
    return sum(number.packed << bits * place for place, number in enumerate(numbers))


def packed_modes(modes: Sequence[int]) -> int:
    return sum(mode << bits.start for mode, bits in zip(modes, MODE_FIELDS.values(), strict=False))


def named_numbers(image: Image) -> dict[str, object]:
    """The number of each name's first word of state, and that of each mode."""
    start = image.state_words.start
    state = {f"STATE_OF_{identifier(n)}": words.first - start for n, words in image.state.items()}
    modes = {
        f"{key}_{mode}".upper().replace("-", "_"): number
        for key in image.dynamic
        for number, mode in enumerate(MODES[key])
    }
    return {**state, **modes}


def read_bus(bus: str | None) -> str | None:
    if bus is None:
        return None
    if (name := bus.strip().lower()) not in WRAPPERS:
        raise unknown("bus", bus, WRAPPERS)
    return name


def bound_macros(image: Image, bounds: Bounds) -> dict[str, object]:
    """The bound of each function that has one; and the greatest, if all have."""
    known = {f"BOUND_OF_{identifier(f)}": most for f, most in bounds.items() if most is not None}
    greatest = {"BOUND": max(known.values())} if known and len(known) == len(image.entries) else {}
    return {**known, **greatest}


def verilog_header(image: Image, bounds: Bounds) -> str:
    machine, entries = image.description, image.entries.items()
    sizes = {"DIGITS": machine.digits, "WIDTH": machine.width, "EMAX": machine.emax}
    fields = {"EXPONENT_BITS": EXPONENT_BITS, "MANTISSA_BITS": 4 * machine.length}
    groups: dict[str, dict[str, object]] = {
        "sizes": {**sizes, **({"INFINITE": ieee.INFINITE} if machine.ieee else {})},
        "widths": {**port_widths(image), **fields},
        "options": options(image) | named_numbers(image),
        "flags": {f"FLAG_{name}": place for name, place in FLAG_PLACES.items()},
        "faults": {f"FAULT_{name}": f"{FAULT_BITS}'d{value}" for name, value in FAULTS.items()},
        "entries": {f"ENTRY_{identifier(f)}": f"{ADDRESS_BITS}'d{e.address}" for f, e in entries},
        "bounds": bound_macros(image, bounds),
    }
    parts = {name: aligned("`define DECSIM_{} {}", values) for name, values in groups.items()}
    return filled(HEADER, {"machine": machine_lines(machine), **parts})


def wrapper(image: Image, bus: str) -> dict[str, str]:
    """The wrapper's Verilog, under the name of its file."""
    cases = [
        f"16'h{code:04x}: {{known, operands, entry}} = "
        f"{{1'b1, 3'd{image.entries[name].arity}, `DECSIM_ENTRY_{identifier(name)}}};"
        for code, name in functions_by_code(image).items()
    ]
    file = f"{WRAPPERS[bus]}.v"
    gated = sum(_needs_gate(image, k) << k for k in range(image.most_operands))
    parts = {
        "functions": cases,
        "optional": [f"{image.most_operands}'b{gated:0{image.most_operands}b};"],
        "numbers": fragment(f"{number_form(image.description)}/numbers.v"),
    }
    return {file: filled(file, parts)}


def _needs_gate(image: Image, operand: int) -> bool:
    """Whether the twin would load an operand that some function lacks.

    It always loads the first two, and any other at the address of a function that takes it.
    """
    entries = image.entries.values()
    takers = {each.address for each in entries if operand < 2 or each.arity > operand}
    return any(each.arity <= operand and each.address in takers for each in entries)


def number_form(machine: Description) -> str:
    """`bcd` or `dpd`: how numbers cross the bus, and the folder of the Verilog and C for that."""
    if not machine.ieee:
        return "bcd"
    try:
        encodings.word_fields(machine)
    except DecsimError as error:
        raise DecsimError(f"an IEEE core takes DPD words on its bus, and {error}") from None
    return "dpd"


def fusesoc_core(image: Image, bus: str) -> str:
    top, machine = WRAPPERS[bus], machine_lines(image.description)
    return filled(FUSESOC_CORE, {"machine": machine, "wrapper": [f"{top}.v"], "top": [top]})


def functions_by_code(image: Image) -> dict[int, str]:
    found: dict[int, str] = {}
    for name in image.entries:
        if (other := found.setdefault(function_code(name), name)) != name:
            raise DecsimError(
                f"{other} and {name} have the same code on the bus, {function_code(name):#06x}; "
                "rename one, or leave it out with --only"
            )
    return found
