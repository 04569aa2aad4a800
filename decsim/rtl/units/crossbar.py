"""Selectors from many sources to many sinks, with only the paths that the microcode uses.

    sources ──┬─────────────────────────┬──▶ a selector for each sink
              └──▶ shared selectors ────┘

The sources that a sink seldom needs reach it through a selector that other sinks use too.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence, Set

from amaranth import Module, Signal, Value

from decsim.rtl.units.routing import SHARED, ZERO, Path, route
from decsim.rtl.units.selector import select

Decode = Callable[[Set[int], Set[int]], Value]  # the words in which a signal is high, and low

# The sinks that begin the longest paths, so that theirs pass no shared selector.
_URGENT = frozenset(
    {"summator_a", "summator_b", "exponent_x", "exponent_y", "shifter_n", "rom_address", "bus_n"}
)
# The sources that come late in the clock, the latest last.
_LATE = ("bus", *sorted(_URGENT), "rom", "exponent", "summator", "shifter", *SHARED)


class Crossbar:
    """`registered` sinks are flip-flops, which keep their value when none is due."""

    def __init__(self, name: str, bits: int, decode: Decode, *, registered: bool = False) -> None:
        self._name, self._bits, self._decode, self._registered = name, bits, decode, registered
        self._sources: dict[str, Value] = {}
        self._words: dict[Path, set[int]] = defaultdict(set)

    def connect(self, source: str, value: Value, sink: str, words: Set[int]) -> None:
        """Give a sink a value in just these microwords."""
        self._sources.setdefault(source, value)
        self._words[Path(source, sink)] |= words

    def connect_sinks(self, lender: str, sink: str, words: Set[int]) -> None:
        """Give a sink what an urgent one gets."""
        self._words[Path(lender, sink)] |= words

    def connect_zero(self, sink: str, words: Set[int]) -> None:
        """Give a sink 0 in these microwords. In one that gives it nothing, it may get anything."""
        self._words[Path(ZERO, sink)] |= words

    def build(self, m: Module) -> dict[str, Value]:
        """What each sink gets."""
        inputs: dict[str, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        for path, way in route(self._words, self._registered, _URGENT).items():
            inputs[path.sink][way or path.source] |= self._words[path]
            if way:
                inputs[way][path.source] |= self._words[path]
        outputs = {sink: Signal(self._bits, name=f"{self._name}_{sink}") for sink in inputs}
        for sink, words in inputs.items():
            self._select(m, outputs[sink], words, self._sources | outputs)
        return {sink: output for sink, output in outputs.items() if sink not in SHARED}

    def _select(
        self, m: Module, output: Signal, words: dict[str, set[int]], values: dict[str, Value]
    ) -> None:
        sources = sorted(
            words.keys() - {ZERO}, key=lambda s: (s in _LATE and _LATE.index(s) + 1, s)
        )
        used = set().union(*words.values())

        def among(places: Sequence[int], free: Sequence[int]) -> Value:
            high, either = (set().union(*(words[sources[k]] for k in ks)) for ks in (places, free))
            return self._decode(high, used - high - either)

        if len(sources) == len(words) == 1:
            m.d.comb += output.eq(values[sources[0]])
        else:
            select(m, output, [values[source] for source in sources], among)
