import pytest
from machines import computer
from profiled import by_line

from decsim import DecsimError
from decsim.lab.profile import Counts, Phase, count_cycles, profile
from decsim.lab.sampling import Sampling

SLOW = {"summator_digits": 5, "shifter": "serial", "divider": "digit", "multiplier": "digit"}
CALLS = {
    "sin": ["0.7", "0", "-1234.5", "1e-20"],
    "asin": ["0.9", "2"],  # the second halts inside two calls
    "pow": [("2", "0.3"), ("-3", "400")],
    "div": [("1", "7"), ("1", "0")],
}


@pytest.mark.parametrize("keys", [{}, SLOW])
@pytest.mark.parametrize("function", CALLS)
def test_the_engines_agree_and_the_parts_add_up(function, keys):
    slow, found = (
        count_cycles(computer(engine=engine, **keys), function, CALLS[function])
        for engine in ("reference", "native")
    )
    assert (found.places, found.times, found.worst) == (slow.places, slow.times, slow.worst)

    rows = [call if isinstance(call, tuple) else (call,) for call in CALLS[function]]
    results = [slow.computer.call(function, *row) for row in rows]
    cycles, total = sum(result.cycles for result in results), found.total
    assert sorted(found.times.elements()) == sorted(result.cycles for result in results)
    assert total.words == sum(result.microinstructions for result in results)
    assert total.words + sum(total.stalls.values()) == cycles
    for parts in found.by_phase(), found.by_address(), found.by_stack():
        assert sum(counts.clocks for counts in parts.values()) == cycles
    assert sum(routine.own for routine in found.routines().values()) == cycles
    assert found.routines()[function].total == cycles


@pytest.mark.parametrize(("scheme", "counts"), [("horner", (7, 6, 1)), ("jacobi", (2, 6, 3))])
def test_the_block_has_the_operations_of_its_formula(scheme, counts):
    machine = computer(precision="enhanced", scheme=scheme, engine="reference")
    assert tuple(count_cycles(machine, "sin", ["0.7"]).operations(Phase.BLOCK).values()) == (
        *counts,
        0,
    )


@pytest.mark.parametrize(("precision", "additions"), [("ordinary", 3), ("enhanced", 5)])
def test_parallel_hides_the_additions_that_can_overlap(precision, additions):
    """Those are all but the last, whose operands no product is left to follow."""
    machine = computer(precision=precision, engine="native")
    for function in "log10", "exp10", "sin", "tan", "atan", "asin":
        found = profile([machine], function, Sampling(count=200)).by_scheme["parallel"]
        lines = sorted(by_line(found, "block").items())
        *overlapping, _ = (pair for pair in lines if "fadd" in pair[0].text.partition(";")[0])
        places = {span for span, _ in overlapping}
        calls = sum(
            counts.entries
            for (_, sites, address), counts in found.places.items()
            if machine.image.origins[address].routine == "f_add"
            and machine.image.origins[sites[-1]].spans[0] in places
        )
        assert calls == additions * found.routines()["block"].calls
        spent = Counts.sum(counts for _, counts in overlapping)
        assert spent.hidden >= 0.8 * spent.clocks


def test_a_profile_that_would_never_end_is_refused():
    with pytest.raises(DecsimError, match="at most 1,000,000,000 calls"):
        profile([computer()], "sin", Sampling(count=10**16))
