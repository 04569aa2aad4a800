"""Selectors from many sources to many sinks, with only the paths that the microcode uses.

    sources ──┬─────────────────────────┬──▶ a selector for each sink
              └──▶ shared selectors ────┘

The sources that a sink seldom needs reach it through a selector that other sinks use too.
"""

from collections import defaultdict
from collections.abc import Callable, Set

from amaranth import Cat, Module, Signal, Value

from decsim.rtl.units.routing import SHARED, ZERO, Path, route
from decsim.rtl.units.selector import select

Decode = Callable[[Set[int], Set[int]], Value]  # the words in which a signal is high, and low

# The ends of the longest paths, which pass no shared selector; and the sources that come last.
_URGENT = frozenset({"summator", "summator_a", "summator_b", "rom_address", "bus_n"})
_LATE = (*SHARED, "summator_a", "summator_b", "rom", "shifter", "summator")


class Crossbar:
    """With `decode`, the selectors are steered by the microword alone. Without it the sinks are
    flip-flops, which keep their value when none is due, and each path has its own condition."""

    def __init__(self, name: str, bits: int, decode: Decode | None = None) -> None:
        self._name, self._bits, self._decode = name, bits, decode
        self._sources: dict[str, Value] = {}
        self._conditions: dict[Path, list[Value]] = defaultdict(list)
        self._words: dict[Path, set[int]] = defaultdict(set)

    def connect(self, source: str, value: Value, sink: str, words: set[int], *when: Value) -> None:
        """Give a sink a value in just these microwords."""
        self._sources.setdefault(source, value)
        self._conditions[Path(source, sink)] += when
        self._words[Path(source, sink)] |= words

    def connect_zero(self, sink: str, words: set[int]) -> None:
        """Give a sink 0 in these microwords. In one that gives it nothing, it may get anything."""
        self._words[Path(ZERO, sink)] |= words

    def build(self, m: Module) -> dict[str, Value]:
        """What each sink gets."""
        inputs: dict[str, dict[str, list[Path]]] = defaultdict(lambda: defaultdict(list))
        for path, way in route(self._words, self._decode is None, _URGENT).items():
            inputs[path.sink][way or path.source].append(path)
            if way:
                inputs[way][path.source].append(path)
        values = dict(self._sources)
        for name in sorted(inputs.keys() & {*SHARED, *_URGENT}):  # these may feed the others
            values[name] = self._selector(m, name, inputs[name], values)
        return {
            sink: values[sink] if sink in _URGENT else self._selector(m, sink, each, values)
            for sink, each in inputs.items()
            if sink not in SHARED
        }

    def _selector(
        self, m: Module, name: str, inputs: dict[str, list[Path]], values: dict[str, Value]
    ) -> Value:
        output = Signal(self._bits, name=f"{self._name}_{name}")
        sources = sorted(
            inputs.keys() - {ZERO}, key=lambda s: (s in _LATE and _LATE.index(s) + 1, s)
        )
        used = {word for paths in inputs.values() for path in paths for word in self._words[path]}

        def among(places: range) -> Value:
            paths = [path for place in places for path in inputs[sources[place]]]
            if self._decode is None:
                return Cat(self._conditions[path] for path in paths).any()
            words = {word for path in paths for word in self._words[path]}
            return self._decode(words, used - words)

        if len(sources) == len(inputs) == 1:
            m.d.comb += output.eq(values[sources[0]])
        else:
            select(m, output, [values[source] for source in sources], among)
        return output
