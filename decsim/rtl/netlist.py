"""Counting what a Yosys netlist for the iCE40 holds, and in which module."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass
from typing import Any

Module = Mapping[str, Any]  # as `write_json` gives it


@dataclass(frozen=True)
class Size:
    """A logic cell has room for a 4-input look-up table, a carry and a flip-flop."""

    logic_cells: int = 0
    luts: int = 0
    flip_flops: int = 0
    rom_bits: int = 0
    block_rams: int = 0

    @classmethod
    def sum(cls, sizes: Iterable[Size]) -> Size:
        return cls(*map(sum, zip(*map(astuple, sizes), strict=True)))


def roms(module: Module) -> Iterator[tuple[str, Size]]:
    """The memories that nothing writes, by name, in a module that is not yet mapped."""
    for name, cell in module["cells"].items():
        if cell["type"] == "$mem_v2":
            ports, words, width = (
                int(cell["parameters"][key], 2) for key in ("WR_PORTS", "SIZE", "WIDTH")
            )
            if not ports:
                yield name, Size(rom_bits=words * width)


def primitives(module: Module) -> Iterator[tuple[str, Size]]:
    """The primitives of a flat, mapped module, by name.

    They are packed by nextpnr's rules. A flip-flop shares the logic cell of a table that feeds it
    alone, and a carry that of a table with its two inputs. Any other takes a cell for itself.
    """
    wiring = {name: cell["connections"] for name, cell in module["cells"].items()}
    ends = Counter(bit for pins in wiring.values() for bits in pins.values() for bit in bits)
    ends.update(bit for port in module["ports"].values() for bit in port["bits"])
    tables = [wiring[name] for name, cell in module["cells"].items() if cell["type"] == "SB_LUT4"]
    private = {pins["O"][0] for pins in tables if ends[pins["O"][0]] == 2}
    vacant = Counter((*pins["I1"], *pins["I2"]) for pins in tables)
    for name, cell in module["cells"].items():
        kind, pins = cell["type"], wiring[name]
        if kind == "SB_LUT4":
            yield name, Size(logic_cells=1, luts=1)
        elif kind.startswith("SB_DFF"):
            yield name, Size(logic_cells=int(pins["D"][0] not in private), flip_flops=1)
        elif kind == "SB_CARRY":
            inputs = (*pins["I0"], *pins["I1"])
            vacant[inputs] -= 1
            yield name, Size(logic_cells=int(vacant[inputs] < 0))
        elif kind.startswith("SB_RAM"):
            yield name, Size(block_rams=1)


def home(name: str, paths: Collection[str]) -> str:
    """The module, such as "multiplier.adder", that `flatten` took a cell from; "" for the top."""
    path = name.replace("$flatten", "").replace("\\", "")
    while path and (path := path.rpartition(".")[0]) not in paths:
        pass
    return path
