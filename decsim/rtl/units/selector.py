"""A selector that takes one 4-input look-up table for each bit and every two choices.

    is_first ──▶ stage ──▶ stage ──▶ … ──▶ output
                 ▲   ▲     ▲   ▲
                 the choices

Up to the chosen pair, the chain carries which of the two is meant; from there on, its value. An
and-or tree takes a third more. The table for an odd choice has room to join two chains, each of
half the length.
"""

from collections.abc import Callable, Sequence

from amaranth import Const, Module, Mux, Signal, Value

from decsim.rtl.units.gates import kept_apart

Among = Callable[[Sequence[int], Sequence[int]], Value]

_LONGEST_CHAIN = 4  # stages


def select(m: Module, output: Signal, choices: Sequence[Value], among: Among) -> None:
    """Drive `output` with one of the choices, or with 0. The last has the shortest path.

    `among(places, free)` gives a signal that says whether the choice is at one of the places. If
    it is at one of `free`, the signal may be anything.
    """
    name, bits, count = output.name, len(output), len(choices)
    values = [(choice | Const(0, bits))[:bits] for choice in choices]

    def chain(places: range, free: Sequence[int]) -> Value:
        if not places:
            return Const(0, bits)
        carried = among(places[::2], free).replicate(bits)
        for pair in (places[k : k + 2] for k in range(0, len(places), 2)):
            inputs = among(pair, free), carried, *(values[k] for k in pair)
            carried = kept_apart(m, f"{name}_{pair[0]}", _stage, *inputs)
        return carried

    if count % 2 == 0 and count <= 2 * _LONGEST_CHAIN:
        m.d.comb += output.eq(chain(range(count), ()))
        return
    last = [count - 1]
    middle = count // 4 * 2 if count > 3 else 0
    halves = chain(range(middle), last), chain(range(middle, count - 1), last)
    m.d.comb += output.eq(kept_apart(m, name, _join, among(last, ()), values[-1], *halves))


def _stage(chosen: Value, carried: Value, first: Value, second: Value | None = None) -> Value:
    """A lone choice comes in once: nextpnr may never route one wire to two inputs of a table."""
    return Mux(chosen, first if second is None else carried & first | ~carried & second, carried)


def _join(chosen: Value, value: Value, one: Value, other: Value) -> Value:
    return Mux(chosen, value, one | other)
