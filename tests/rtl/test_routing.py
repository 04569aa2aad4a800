"""The choice of shared selectors, and the selector itself."""

import random
from itertools import combinations

import pytest
from amaranth import Cat, Fragment, Module, Signal
from amaranth.sim import Simulator

from decsim.rtl.units.routing import ZERO, Path, route
from decsim.rtl.units.selector import select

REGISTERS = [f"r{k}" for k in range(1, 7)]


def test_ports_that_no_word_uses_together_share_one_selector():
    paths = [Path(register, port) for register in REGISTERS for port in "abc"]
    ways = route({path: {word} for word, path in enumerate(paths)}, registered=False)
    assert len(set(ways.values())) == 1
    assert None not in ways.values()


@pytest.mark.parametrize("seed", range(5))
def test_a_shared_selector_never_has_two_sources_in_one_word(seed):
    rng, words = random.Random(seed), {}
    for word in range(40):
        for port in rng.sample("abcde", rng.choice([1, 1, 1, 2, 3])):
            words.setdefault(Path(rng.choice([ZERO, *REGISTERS]), port), set()).add(word)
    ways = route(words, registered=False)
    assert any(ways.values())
    assert ways == route(dict(reversed(words.items())), registered=False)
    for one, other in combinations(words, 2):
        if ways[one] and ways[one] == ways[other] and one.source != other.source:
            assert not words[one] & words[other]


@pytest.mark.parametrize("count", range(1, 13))
def test_a_selector_gives_the_chosen_value_or_zero(count):
    m, chosen, output, found = Module(), Signal(count), Signal(8, name="output"), []
    values = [0x5A, 0xC3, 0x0F, 0xFF, 0x81, 0x36, 0x11, 0xE7, 0x48, 0x9C, 0x65, 0xB2][:count]
    choices = [Signal(8, init=value) for value in values]
    select(m, output, choices, lambda *places: Cat(chosen[k] for ks in places for k in ks).any())

    async def bench(context):
        for pattern in 0, *(1 << k for k in range(count)):
            context.set(chosen, pattern)
            found.append(context.get(output))

    simulator = Simulator(m)
    simulator.add_testbench(bench)
    simulator.run()
    assert found == [0, *values]


@pytest.mark.parametrize("count", range(1, 21))
def test_each_choice_goes_to_one_input_of_one_table(count):
    """nextpnr's router may loop for ever on a wire that goes to two inputs of a table."""
    m, output = Module(), Signal(8, name="output")
    choices = [Signal(8, name=f"choice{k}") for k in range(count)]
    select(m, output, choices, lambda *places: Signal())
    drivers = repr(Fragment.get(m, None).statements["comb"])
    assert [drivers.count(repr(choice)) for choice in choices] == [1] * count
