from decimal import Context, Decimal

import pytest

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.lab.accuracy import judge
from decsim.lab.profile import Cycles, Profile, each_scheme, profile
from decsim.lab.sampling import interval_for, sample
from decsim.lab.sweep import sweep


@pytest.fixture(scope="module")
def computer():
    return Computer()


def test_a_third_is_a_third_of_an_ulp_off(computer):
    verdict = judge(computer, computer.call("div", 1, 3))
    assert verdict.correct
    figures = [float(x) for x in (verdict.error, verdict.relative, verdict.ulp)]
    assert figures == pytest.approx([-1e-10 / 3, 1e-10, 1 / 3], rel=1e-9, abs=0)


def test_a_missed_zero_has_no_relative_error(computer):
    verdict = judge(computer, computer.call("log10", 1))
    assert (verdict.true, verdict.correct, verdict.relative, verdict.ulp) == (0, False, None, None)


@pytest.mark.parametrize("call", ["div 1 0", "mul 1e99 10", "mul 1e-99 0.1", "sub 1 1"])
def test_rightful_flags_and_zeros_are_correct(computer, call):
    assert judge(computer, computer.call(*call.split())).correct


def test_samples_are_seeded_and_cover_the_interval(computer):
    interval = interval_for(computer, "sin", 0, 10)
    points = [x for (x,) in sample(computer, "sin", interval, 12, seed=1)]
    assert [int(x) for x in points] == [0, *range(10), 10]
    assert points == [x for (x,) in sample(computer, "sin", interval, 12, seed=1)]
    assert points != [x for (x,) in sample(computer, "sin", interval, 12, seed=2)]


def test_ends_round_inwards(computer):
    assert interval_for(computer, "sin", None, None).high == Decimal("1.570796326")
    with pytest.raises(DecsimError, match="no number of 10 digits"):
        interval_for(computer, "sin", "1.00000000001", "1.00000000002")


def test_sweep_agrees_with_decimal(computer):
    measured = sweep(computer, "lg", low=2, high=9, count=8)
    wide = Context(40)
    errors = [
        float(abs(wide.subtract(computer.call("log10", x).value, wide.log10(x))))
        for (x,) in sample(computer, "log10", measured.interval, 8, seed=0)
    ]
    assert float(measured.errors.max_abs) == pytest.approx(max(errors), rel=1e-9, abs=0)
    assert float(measured.errors.mean_abs) == pytest.approx(sum(errors) / 8, rel=1e-9, abs=0)
    assert float(measured.max_ulp) == pytest.approx(max(errors) * 1e10)
    assert measured.misrounded == sum(error > 0.5e-10 for error in errors)
    assert measured.paper is None


def test_sweep_judges_in_the_machines_rounding_mode():
    measured = sweep(Computer(settings={"rounding": "floor"}), "div", count=20)
    assert measured.misrounded == 0
    assert 0.5 < measured.max_ulp < 1


def test_profile_counts_the_calls_cycles(computer):
    rivals = each_scheme(computer)
    measured = profile(rivals, "sin", low="0.7", high="0.7", count=1)
    expected = {rival.scheme: rival.call("sin", "0.7").cycles for rival in rivals}
    assert {scheme: cycles.max for scheme, cycles in measured.cycles.items()} == expected


@pytest.mark.parametrize(
    ("means", "winner", "margin"), [((100, 75, 200), "b", 0.25), ((9, 9, 20), None, 0)]
)
def test_the_margin_is_over_the_runner_up(means, winner, margin):
    cycles = {name: Cycles(0, 0, mean, 0) for name, mean in zip("abc", means, strict=True)}
    measured = Profile("sin", None, 1, cycles)
    assert (measured.winner, measured.margin) == (winner, margin)
