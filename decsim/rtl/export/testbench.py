"""The self-checking test bench: calls, with the reference engine's results, put into bench.v."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal, localcontext
from typing import NamedTuple

from decsim.errors import DecsimError
from decsim.functions.endpoints import read_decimal_end
from decsim.machine import core
from decsim.machine.description import Description
from decsim.machine.image import Image
from decsim.machine.isa import Flag
from decsim.machine.modes import MODES
from decsim.machine.number import Number
from decsim.machine.numbers import operands
from decsim.machine.numbers.operands import Argument
from decsim.machine.outcome import Kept, Outcome, Stopped
from decsim.rtl.export.interface import (
    FAULTS,
    FLAG_PLACES,
    identifier,
    options,
    packed_modes,
    port_widths,
)
from decsim.rtl.export.templates import aligned, filled, machine_lines
from decsim.rtl.export.verilog import roms
from decsim.text.decimal_context import wide_context

ORDINARY_CALLS = 2  # calls of each function that are kept even if they take no new branch


class Vector(NamedTuple):
    function: str
    args: tuple[Decimal, ...]
    ended: Outcome | Stopped
    cycles: int
    steps: frozenset[tuple[int, int]]  # the address in each clock, with that in the next
    before: Kept
    after: Kept


def choose_vectors(image: Image, max_cycles: int) -> list[Vector]:
    """Two ordinary calls of each function, and the edge cases that take a branch a new way.

    A function's calls end at the first to reach the cycle limit, which hardware does not have. All
    are one session, in which the modes that are dynamic take turns.
    """
    machine = image.description
    chosen: list[Vector] = []
    steps: set[tuple[int, int]] = set()
    kept = image.cleared
    for function, entry in image.entries.items():
        pairs: list[tuple[Argument, Argument]] = [
            *_declared_pairs(image, function),
            *_standard_pairs(machine),
        ]
        rows = ([pair[k % 2] for k in range(entry.arity)] for pair in pairs)
        calls = (tuple(operands.operand(x, machine) for x in row) for row in rows)
        # In IEEE firmware equal numbers may differ, and a signalling NaN has no hash.
        distinct = {repr(args) if machine.ieee else args: args for args in calls}
        for number, args in enumerate(distinct.values()):
            turns = (len(chosen) % len(MODES[key]) * (key in image.dynamic) for key in MODES)
            before = kept._replace(modes=tuple(turns)[: len(kept.modes)])
            vector = _run(image, function, args, max_cycles, before)
            if vector is None:
                break
            if number < ORDINARY_CALLS or not vector.steps <= steps:
                chosen.append(vector)
                steps, kept = steps | vector.steps, vector.after
    return chosen


def _declared_pairs(image: Image, function: str) -> list[tuple[Decimal, Decimal]]:
    """Two pairs of operands inside the interval that `.computes` gives, if any; then its ends."""
    computes, machine = image.computes.get(function), image.description
    if computes is None or computes.low is None:
        return []
    with localcontext(wide_context(2 * machine.digits)):
        low, high = (read_decimal_end(end, machine.digits) for end in (computes.low, computes.high))
        first, second = (low + (high - low) * part / 7 for part in (3, 6))
    pairs = []
    for pair in (first, second), (second, first), (low, high), (high, low):
        with suppress(DecsimError):  # the interval may reach beyond the machine's range
            pairs.append((operands.operand(pair[0], machine), operands.operand(pair[1], machine)))
    return pairs


def _standard_pairs(machine: Description) -> list[tuple[str, str]]:
    """Operands for any function: two ordinary pairs, and then edge cases."""
    huge, tiny, nines = f"9e{machine.emax}", f"1e-{machine.emax}", "0." + "9" * machine.digits
    special = [("inf", "-0"), ("-0E+9", "inf"), ("NaN7", "sNaN"), ("1", "NaN"), ("-inf", "-inf")]
    return [
        ("0.5", "3"),
        ("2.718281828459045235360287471352662", "-0.7853981633974483096156608458198757"),
        ("-0.9", "0.9"),
        ("0", "0"),
        ("1", "0"),
        ("-1", "-1"),
        ("-2", "3"),
        ("0.001", "-25"),
        ("-47.5", "0.5"),
        ("1234567", "1234567"),
        (nines, f"6e-{min(machine.digits + 1, machine.emax)}"),
        (huge, huge),
        (f"-{huge}", tiny),
        (tiny, huge),
        *(special if machine.ieee else ()),
    ]


def _run(
    image: Image, function: str, args: tuple[Decimal, ...], max_cycles: int, before: Kept
) -> Vector | None:
    numbers = [operands.to_number(value, image.description) for value in args]
    state, steps = core.start(image, image.entries[function].address, numbers, before), set()
    while not state.sequencer.halted:
        if state.cycles == max_cycles:
            return None
        steps.add((core.clock(image, state).address, state.sequencer.address))
    ended, after = core.outcome(state), core.kept(image, state.registers)
    return Vector(function, args, ended, state.cycles, frozenset(steps), before, after)


def bench(image: Image, vectors: Sequence[Vector]) -> str:
    machine, contents = image.description, roms(image)
    entries = {name: f"ENTRY_{identifier(name)}" for name in image.entries}
    rom_bits = 4 * max(rom.hex_digits for rom in contents)
    sizes = {
        "ROM_BITS": rom_bits,
        "ROM_WORDS": max(len(rom.words) for rom in contents),
        "TITLE": max((len(_title(vector)) for vector in vectors), default=1),
    }
    parts = {
        "machine": machine_lines(machine),
        "options": aligned("`define BENCH_{} {}", options(image)),
        "widths": _parameters(port_widths(image) | sizes),
        "entries": _parameters({entries[name]: e.address for name, e in image.entries.items()}),
        "flags": _parameters({name: f"1 << {place}" for name, place in FLAG_PLACES.items()}),
        "faults": _parameters(FAULTS),
        "checksums": [
            f'checksum("{rom.file}", {len(rom.words)}, '
            f"{rom_bits}'h{_checksum(rom.words, rom_bits):x});"
            for rom in contents
            if rom.words
        ],
        "vectors": [line for v in vectors for line in _call(image, v, entries[v.function])],
    }
    return filled("bench.v", parts)


def _call(image: Image, vector: Vector, entry: str) -> list[str]:
    machine, ended = image.description, vector.ended
    given = [operands.to_number(arg, machine) for arg in vector.args]
    modes = [f"mode = {packed_modes(vector.before.modes)};"] * bool(image.dynamic)
    if isinstance(ended, Stopped):
        check = f"stops({ended.fault.name}, {ended.address});"
    else:
        flags = " | ".join(flag.name for flag in Flag if flag in ended.flags) or "0"
        check = f"gives({_literals(image, ended.results, image.most_results)}, {flags});"
    title = _title(vector).replace("\\", "\\\\").replace('"', '\\"')
    numbers = _literals(image, given, image.most_operands)
    return ["", *modes, f'call("{title}", {entry},', f"     {numbers}, {vector.cycles});", check]


def _literals(image: Image, numbers: Sequence[Number], count: int) -> str:
    """Numbers side by side in a port that holds `count`, the first in the lowest bits."""
    spelled = [*map(_literal, numbers), *[f"{image.constant_bits}'h0"] * (count - len(numbers))]
    return f"{{{', '.join(reversed(spelled))}}}" if count > 1 else spelled[0]


def _literal(number: Number) -> str:
    """As in 73'h1_0001_02500000000000, for −2.5: the sign, the exponent and the tetrads."""
    length = len(number.mantissa)
    digits = f"{number.packed:0{length + 5}x}"
    return f"{4 * length + 17}'h{digits[0]}_{digits[1:5]}_{digits[5:]}"


def _title(vector: Vector) -> str:
    return " ".join(map(str, (vector.function, *vector.args))).encode("unicode_escape").decode()


def _parameters(values: Mapping[str, object]) -> list[str]:
    return aligned("localparam {} = {};", values)


def _checksum(words: Iterable[int], bits: int) -> int:
    """Every word is weighed by a power of 3, which is odd: so a change to any one word shows."""
    total = 0
    for word in words:
        total = (3 * total + word) % (1 << bits)
    return total
