"""The C header with which a processor drives the core on its bus."""

from decsim.functions.record import VARIABLES
from decsim.machine.image import Image
from decsim.machine.modes import MODES
from decsim.machine.numbers.encodings import word_fields
from decsim.rtl.export.interface import (
    FLAG_PLACES,
    Bounds,
    bound_macros,
    functions_by_code,
    identifier,
    named_numbers,
    number_form,
)
from decsim.rtl.export.templates import aligned, filled, fragment, machine_lines

C_HEADER = "decsim.h"

_TETRADS_PER_WORD = 8
_MOST_CYCLES = 1 << 31  # so that CYCLES passes any limit long before it wraps


def c_header(image: Image, max_cycles: int, bounds: Bounds) -> str:
    machine, codes = image.description, functions_by_code(image)
    form = number_form(machine)
    word_bits = word_fields(machine).bits if machine.ieee else 0
    groups: dict[str, dict[str, object]] = {
        "sizes": {
            "DIGITS": machine.digits,
            "EMAX": machine.emax,
            "OPERAND_WORDS": -(-machine.digits // _TETRADS_PER_WORD),
            "RESULT_WORDS": -(-machine.width // _TETRADS_PER_WORD),
            "DPD_WORDS": word_bits // 32,
            "STATE_WORDS": len(image.state_words),
            "ROUNDINGS": len(MODES["rounding"]) * ("rounding" in image.dynamic),
            "ANGLES": len(MODES["angle"]) * ("angle" in image.dynamic),
            "MAX_CYCLES": f"{min(max_cycles, _MOST_CYCLES)}u",
        },
        "flags": {name: f"0x{0x100 << place:04x}" for name, place in FLAG_PLACES.items()},
        "functions": {f"CODE_{identifier(name)}": f"0x{code:04x}" for code, name in codes.items()}
        | named_numbers(image),
        "bounds": bound_macros(image, bounds),
    }
    parts = {name: aligned("#define DECSIM_{} {}", values) for name, values in groups.items()}
    parts["counts"] = [
        f"case DECSIM_CODE_{identifier(name)}: return 0x{entry.arity}{len(entry.results)};"
        for name, entry in image.entries.items()
    ]
    parts["limits"] = [
        f"case DECSIM_CODE_{identifier(name)}: bound = DECSIM_BOUND_OF_{identifier(name)}; break;"
        for name, bound in bounds.items()
        if bound is not None and bound < _MOST_CYCLES
    ]
    parts["numbers"] = fragment(f"{form}/numbers.h")
    number = f"decsim_d{word_bits}" if machine.ieee else "decsim_bcd"
    parts["calls"] = [
        f"typedef decsim_number {number};",
        *(line for name in image.entries for line in _packed_call(image, name, number)),
    ]
    return filled(C_HEADER, {"machine": machine_lines(machine), **parts})


def _packed_call(image: Image, function: str, number: str) -> list[str]:
    """A C function such as `decsim_d64_add`, whose numbers have the type `number`."""
    entry, name = image.entries[function], identifier(function)
    operands = VARIABLES[: entry.arity]
    results = [f"result{k + 1 if k else ''}" for k in range(len(entry.results))]
    parameters = [f"{number} {each}" for each in (*operands, *(f"*{r}" for r in results))]
    arrays = [
        f"    const {number} operands[] = {{{', '.join(operands)}}};" * bool(operands),
        f"    {number} *const results[] = {{{', '.join(results)}}};" * bool(results),
    ]
    given = f"{len(operands)}, operands" if operands else "0, 0"
    taken = f"{len(results)}, results" if results else "0, 0"
    return [
        "",
        f"static inline int32_t {number}_{name.lower()}(",
        f"    {', '.join(['uintptr_t base', *parameters])})",
        "{",
        *filter(None, arrays),
        f"    return decsim_call_packed(base, DECSIM_CODE_{name}, {given}, {taken});",
        "}",
    ]
