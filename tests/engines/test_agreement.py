"""The native engine against the reference engine, which is its specification."""

from decimal import Decimal
from random import Random

import microprograms
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from machines import bare, computer

from decsim import MachineFault
from decsim.machine import core
from decsim.machine.numbers.columns import Numbers


def both_ways(native, function, args):
    """What each engine makes of a call: all of its result, or the message of its fault."""
    name, values = native.prepare(function, args)

    def reference():
        outcome = core.run(native.image, native.begin(name, values), native.max_cycles)
        return native.conclude(name, values, outcome)

    for run in (lambda: native.call(function, *args), reference):
        try:
            yield run()
        except MachineFault as fault:
            yield str(fault)


@settings(max_examples=60)
@given(microprograms.machines(), st.integers(0, 10**6), st.booleans())
@pytest.mark.slow
def test_generated_microprograms_run_alike(machine, seed, faulty):
    random = Random(seed)
    source = microprograms.program(random, machine, faulty=faulty)
    limit = random.randint(1, 600) if faulty else None
    native = bare(source, max_cycles=limit, engine="native", **machine)
    for _ in range(3):
        args = [microprograms.arguments(random, machine["digits"]) for _ in "xy"]
        translated, specified = both_ways(native, "f", args)
        assert translated == specified


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {"scheme": "horner", "digits": 7, "rounding": "floor"},
        {"scheme": "parallel"},
        {"scheme": "jacobi", "precision": "enhanced", "divider": "digit", "multiplier": "digit"},
        {"digits": 34, "guard": 14, "emax": 6144, "shifter": "serial", "summator_digits": 25},
        {"scheme": "jacobi-fixed", "angle": "deg"},
        {"firmware": "precise", "digits": 7, "guard": 4},
        {"firmware": "cordic"},
        {"multiplier": "signed", "digits": 12},
    ],
    ids=str,
)
def test_the_firmware_runs_alike(keys):
    native, random = computer(engine="native", **keys), Random(1)
    digits = native.description.digits
    for function, arity in native.functions.items():
        for scale in (0, 0, 1, -7, 30):
            drawn = (microprograms.arguments(random, digits) for _ in range(arity))
            args = [Decimal((x < 0, x.as_tuple().digits, scale - digits)) for x in drawn]
            translated, specified = both_ways(native, function, args)
            assert translated == specified


@pytest.mark.parametrize("digits", [7, 15, 16, 17, 18, 31, 32, 34])
def test_a_batch_gives_what_single_calls_give(digits):
    body = "add X, X, Y | eadd X.e, X.e, Y.e\nput X, width, 7 | return"
    native, reference = (bare(body, engine=e, digits=digits) for e in ("native", "reference"))
    random = Random(digits)
    columns = [[microprograms.arguments(random, digits) for _ in range(20)] for _ in "xy"]
    batch = native.call_many("f", *(Numbers.of(c, native.description) for c in columns))
    singles = [reference.call("f", *row).value for row in zip(*columns, strict=True)]
    assert [batch.values.decimal(row) for row in range(20)] == singles


@pytest.mark.parametrize(
    "body",
    [
        "again: goto again",
        "again: call again",
        "eset i0, -1\nload X, table + i0 | return\ntable: .float 1",
        "load X, @7 | return",
        "move X, Y",
        "goto @99",
        "goto last\nback: return\nlast: call back",
    ],
)
def test_faults_are_the_same_and_name_the_same_line(body):
    translated, specified = both_ways(bare(body, 500, "native"), "f", (1, 2))
    assert "main.uasm:" in translated
    assert translated == specified


def test_a_call_may_take_the_whole_cycle_limit_and_no_more():
    body = "multiply X, Y\nhigh X | return"  # 1, then 2 + 13 for the product, then 1
    assert bare(body, 17, "native").call("f", 1, 2).cycles == 17
    with pytest.raises(MachineFault, match=r"main\.uasm:3: .* cycle limit of 16"):
        bare(body, 16, "native").call("f", 1, 2)
