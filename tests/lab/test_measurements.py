import pytest

from decsim.computer import Computer
from decsim.lab.accuracy.single_result import judge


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
