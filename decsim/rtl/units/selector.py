"""A selector that takes one 4-input look-up table for each bit and every two choices.

    is_first ──▶ stage ──▶ stage ──▶ … ──▶ output
                 ▲   ▲     ▲   ▲
                 the choices

Up to the chosen pair, the chain carries which of the two is meant; from there on, its value. An
and-or tree takes a third more.
"""

from collections.abc import Callable, Sequence

from amaranth import Const, Module, Mux, Signal, Value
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


def select(
    m: Module, output: Signal, choices: Sequence[Value], among: Callable[[range], Value]
) -> None:
    """Drive `output` with one of the choices, or with 0. The last has the shortest path.

    `among` gives the signal that says whether the choice is one of some, by their places.
    """
    is_first = Signal(name=f"{output.name}_is_first")
    pairs = [range(max(k - 2, 0), k) for k in range(len(choices), 0, -2)][::-1]
    m.d.comb += is_first.eq(among(range(len(choices) % 2, len(choices), 2)))
    carried = Mux(is_first, ~Const(0, len(output)), 0)
    for number, pair in enumerate(pairs):
        m.submodules[f"{output.name}_{number}_{STAGE}"] = stage = Stage(len(output))
        m.d.comb += [
            stage.chosen.eq(among(pair)),
            stage.carried.eq(carried),
            stage.first.eq(choices[pair[0]]),
            stage.second.eq(choices[pair[-1]]),
        ]
        carried = stage.passed
    m.d.comb += output.eq(carried)


class LateGate(wiring.Component):
    """Logic on a signal that comes late in the clock. It stays a module too: a synthesizer takes
    all that a carry chain gives to be early, and would put it at the start of a long path."""

    def __init__(self, inputs: Sequence[Value], function: Callable[..., Value]) -> None:
        self._function, self._names = function, [f"input_{k}" for k in range(len(inputs))]
        ports = {name: In(len(each)) for name, each in zip(self._names, inputs, strict=True)}
        super().__init__({**ports, "output_": Out(len(function(*inputs)))})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.d.comb += self.output_.eq(self._function(*(getattr(self, n) for n in self._names)))
        return m


def late(m: Module, name: str, function: Callable[..., Value], *inputs: Value) -> Value:
    """A function of some values, as a `LateGate`."""
    m.submodules[f"{name}_{STAGE}"] = gate = LateGate(inputs, function)
    m.d.comb += [getattr(gate, f"input_{k}").eq(each) for k, each in enumerate(inputs)]
    return gate.output_
