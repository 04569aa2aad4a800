"""Verdicts and sweeps on the IEEE firmwares."""

import random
from decimal import Decimal

import numpy as np
import pytest
from ieee_cases import MODES, context, operands
from machines import computer

from decsim import Computer
from decsim.lab.accuracy.single_result import judge
from decsim.lab.bound.search import slowest_call
from decsim.lab.sampling import Sampling
from decsim.lab.sampling.ordinals import integers, numbers_at, ordinal, ordinals_of
from decsim.lab.sweep import saved_sweeps
from decsim.lab.sweep.arrays import error_arrays
from decsim.lab.sweep.run import sweep
from decsim.views.sweep.report import checkpoint_report

SPECIAL = ["-inf", "-3", "-1", "-0", "0E+9", "1E-101", "0.5", "1.00", "inf", "NaN7", "sNaN"]
FAULTS = """
.operands
.entry flushes(X)
.computes "x"
        zeros   N, X
        esub    N, X.e, N
        ecompare N, 2 - emax    | return if not less
        goto    whole_zero
.entry unsigned(X)
.computes "x"
        compare X, 0            | return if not zero
        set     X.s, false      | return
.entry silent(X, Y)
.computes "x*y"
        call    mul
        set     underflow, false        | return
"""


def decimal32(**options):
    return computer(firmware="decimal32", engine="reference", **options)


def faults(tally):
    return tally.misrounded, tally.wrongly_raised, tally.missed, tally.undecided.count


@pytest.mark.parametrize("value", ["0", "9E-101", "9.99999E-96", "1E-95", "-1E-95", "0.9999999"])
def test_neighbours_have_consecutive_ordinals(value):
    machine = decimal32().description
    places = integers([ordinal(Decimal(value), machine) + 1], machine)
    numbers = numbers_at(places, machine)
    assert numbers.decimals() == [context("decimal32").next_plus(Decimal(value))]
    assert ordinals_of(numbers) == places


@pytest.mark.parametrize("mode", MODES)
def test_arithmetic_is_found_right_at_the_ends_of_the_range(mode):
    chance, c = random.Random(mode), context("decimal32")
    for name in ("add", "mul", "div"):
        args = [operands(chance, c, name) for _ in range(30)]
        assert faults(sweep(decimal32(rounding=mode), name, args=args).tally) == (0, {}, {}, 0)


@pytest.mark.parametrize("name", ["ln", "atanh", "atan", "expm1", "floor"])
def test_special_arguments_are_judged(name, tmp_path):
    (path := tmp_path / "args.txt").write_text("\n".join(SPECIAL))
    (plan,) = Sampling(args=path).plans(decimal32(), [name])
    assert [*map(str, plan.parts[0].rows(3, 5)[0].decimals())] == ["-0", "0E+9"]
    assert faults(sweep(decimal32(), name, args=path).tally) == (0, {}, {}, 0)


def test_a_verdict_has_ieees_true_value():
    machine = decimal32()
    calls = "ln -0", "sqrt -1", "pow -0 -3", "pow NaN 0", "atan2 -0 1", "sub 1 1", "exp -inf"
    verdicts = [judge(machine, machine.call(*call.split())) for call in calls]
    trues = ["-Infinity", "NaN", "-Infinity", "1", "-0", "0", "0"]
    assert [(str(each.true), each.correct) for each in verdicts] == [(x, True) for x in trues]
    assert judge(machine, machine.call("div", "1E-100", "4")).ulp == Decimal("0.5")
    assert judge(machine, machine.call("abs", "inf"), "abs(x)").outcome == "undecided"


def test_planted_faults_are_caught(tmp_path):
    (path := tmp_path / "faults.uasm").write_text(FAULTS)
    machine = Computer(firmware="decimal32", load=path, engine="reference")
    flushed = sweep(machine, "flushes", low="-2e-100", high="2e-100", exhaustive=True)
    assert (flushed.tally.count, flushed.tally.misrounded, flushed.max_ulp) == (41, 40, 20)
    assert sweep(machine, "flushes", whole_domain=True, count=40).tally.misrounded

    file = tmp_path / "checkpoint.json"
    unsigned = sweep(machine, "unsigned", args=SPECIAL[:-1], checkpoint=file)
    assert unsigned.failures(max_ulp=1) == [
        "an infinity, a NaN or the sign of a zero is wrong in 1 of the calls, such as at -0"
    ]
    assert "such as at -0." in checkpoint_report(saved_sweeps(file)).replace("\n", " ")

    # The second is tiny before it is rounded, and normal after. The third is exact.
    args = [("1E-100", "0.25"), ("9.99999E-96", "1.000001"), ("1E-100", "0.5")]
    tally = sweep(machine, "silent", args=args).tally
    assert {flag: seen.count for flag, seen in tally.missed.items()} == {"underflow": 2}


def test_error_arrays_keep_special_values():
    (plan,) = Sampling(args=["sNaN", "-inf", "-232"]).plans(decimal32(), ["exp"])
    arrays = error_arrays(decimal32(), plan)
    assert [*map(str, arrays.values)] == ["NaN", "0", "2E-101"]
    assert np.isnan(arrays.ulps[0])
    assert arrays.ulps[2] == pytest.approx(2 - np.exp(-232) / 1e-101)


def test_the_search_for_the_slowest_call_runs():
    found = slowest_call(decimal32(), "add", None, count=60)
    assert decimal32().call("add", *found.args).cycles == found.cycles


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"rounding": "floor", "angle": "deg"}])
def test_every_function_is_found_right_everywhere(options):
    machine = computer(firmware="decimal32", **options)
    for name in filter(machine.record, machine.functions):
        tally = sweep(machine, name, whole_domain=True, edges=True, count=2000, jobs=1).tally
        assert faults(tally) == (0, {}, {}, 0), name
