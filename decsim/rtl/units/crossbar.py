"""Selectors from many sources to many sinks, with only the paths that the microcode uses.

    sources ──┬─────────────────────────┬──▶ a selector for each sink
              └──▶ shared selectors ────┘

The sources that a sink seldom needs reach it through a selector that other sinks use too.
"""

from collections import defaultdict

from amaranth import Cat, Module, Signal, Value

from decsim.rtl.units.routing import SHARED, ZERO, Path, route
from decsim.rtl.units.selector import select


class Crossbar:
    """`registered` says that the sinks are flip-flops, which keep their value when none is due."""

    def __init__(self, name: str, bits: int, registered: bool) -> None:
        self._name, self._bits, self._registered = name, bits, registered
        self._sources: dict[str, Value] = {}
        self._conditions: dict[Path, Value] = {}
        self._words: dict[Path, set[int]] = defaultdict(set)

    def connect(self, source: str, value: Value, sink: str, when: Value, words: set[int]) -> None:
        """Give a sink a value while `when` is high, which it is in just these microwords."""
        self._sources[source], self._conditions[Path(source, sink)] = value, when
        self._words[Path(source, sink)] |= words

    def connect_zero(self, sink: str, words: set[int]) -> None:
        """Give a sink 0 in these microwords. In one that gives it nothing, it may get anything."""
        self._words[Path(ZERO, sink)] |= words

    def build(self, m: Module) -> dict[str, Value]:
        """What each sink gets."""
        inputs: dict[str, dict[str, list[Value]]] = defaultdict(lambda: defaultdict(list))
        for path, way in route(self._words, self._registered).items():
            when = [self._conditions[path]] if path.source != ZERO else []
            inputs[path.sink][way or path.source] += when
            if way:
                inputs[way][path.source] += when
        values = dict(self._sources)
        for shared in SHARED:
            if shared in inputs:
                values[shared] = self._selector(m, shared, inputs.pop(shared), values)
        return {sink: self._selector(m, sink, each, values) for sink, each in inputs.items()}

    def _selector(
        self, m: Module, name: str, inputs: dict[str, list[Value]], values: dict[str, Value]
    ) -> Value:
        output = Signal(self._bits, name=f"{self._name}_{name}")
        choices = [(Cat(when).any(), values[source]) for source, when in inputs.items() if when]
        if len(choices) == len(inputs) == 1:
            m.d.comb += output.eq(choices[0][1])
        else:
            select(m, output, choices)
        return output
