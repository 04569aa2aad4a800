"""A selector that takes one 4-input look-up table for each bit and every two choices.

    is_first ──▶ stage ──▶ stage ──▶ … ──▶ output
                 ▲   ▲     ▲   ▲
                 the choices

Up to the chosen pair, the chain carries which of the two is meant; from there on, its value. An
and-or tree takes a third more.
"""

from collections.abc import Sequence

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

STAGE = "stage"  # ends the name of each stage's module


class Stage(wiring.Component):
    """It is a module of its own, since a synthesizer that sees the chain rebuilds it as a tree."""

    def __init__(self, bits: int) -> None:
        inputs = {"chosen": In(1), "carried": In(bits), "first": In(bits), "second": In(bits)}
        super().__init__({**inputs, "passed": Out(bits)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        value = self.carried & self.first | ~self.carried & self.second
        m.d.comb += self.passed.eq(Mux(self.chosen, value, self.carried))
        return m


def select(m: Module, output: Signal, choices: Sequence[tuple[Value, Value]]) -> None:
    """Drive `output` with the value whose condition holds, or with 0. At most one may hold."""
    is_first = Signal(name=f"{output.name}_is_first")
    m.d.comb += is_first.eq(Cat(chosen for chosen, _ in choices[:-1:2]).any())
    carried = Mux(is_first, ~Const(0, len(output)), 0)
    for k in range(0, len(choices), 2):
        pair = choices[k : k + 2]
        m.submodules[f"{output.name}_{k // 2}_{STAGE}"] = stage = Stage(len(output))
        m.d.comb += [
            stage.chosen.eq(Cat(chosen for chosen, _ in pair).any()),
            stage.carried.eq(carried),
            stage.first.eq(pair[0][1]),
            stage.second.eq(pair[-1][1]),
        ]
        carried = stage.passed
    m.d.comb += output.eq(carried)
