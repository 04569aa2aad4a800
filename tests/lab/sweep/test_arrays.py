"""A sweep's errors at each argument."""

import pickle
from decimal import Decimal

import mpmath
import numpy as np
import pytest

import decsim
from decsim import Computer, DecsimError
from decsim.lab.sweep import arrays as module


@pytest.fixture(scope="module")
def computer():
    return Computer()


def test_each_error_is_that_of_a_single_call_against_mpmath(computer):
    given = ["0.9", "-0.3", "1e-4", "1.5", "0.9"]
    found = decsim.sweep(computer, "sin", args=given).arrays()
    assert list(found.exact_arguments) == [Decimal(x) for x in given]
    assert list(found.arguments) == [float(x) for x in given]
    for row, x in enumerate(given):
        result = computer.call("sin", x)
        with mpmath.workdps(40):
            true = mpmath.sin(mpmath.mpf(x))
            error = mpmath.mpf(str(result.value)) - true
            ulp = 10 ** (mpmath.floor(mpmath.log10(abs(true))) - 9)
        expected = [float(error / unit) for unit in (1, abs(true), ulp)]
        measured = [found.errors[row], found.relative[row], found.ulps[row]]
        assert measured == pytest.approx(expected, rel=1e-9, abs=0)
        assert (found.values[row], found.cycles[row]) == (result.value, result.cycles)


def test_chunks_join_with_no_row_lost_or_repeated(computer, monkeypatch):
    monkeypatch.setattr(module, "_CHUNK", 7)
    report = decsim.sweep(computer, "atan", low=1, high="1.000000029", exhaustive=True)
    found = report.arrays()
    assert list(found.exact_arguments) == [1 + Decimal(k).scaleb(-9) for k in range(30)]
    assert abs(found.ulps).max() == pytest.approx(report.rows[0].max_ulp)


def test_two_arguments_are_two_columns_and_no_result_is_nan(computer):
    found = decsim.sweep(computer, "div", args=[(2, 3), (1, 0), (1, 4)]).arrays()
    assert found.arguments.tolist() == [[2, 3], [1, 0], [1, 4]]
    assert list(found.values) == [Decimal("0.6666666667"), None, Decimal("0.25")]
    np.testing.assert_allclose(found.ulps, [1 / 3, np.nan, 0])


def test_the_sweeps_reference_judges_the_arrays_too(computer):
    found = decsim.sweep(computer, "sqrt", args=[4], reference="x").arrays()
    assert list(found.errors) == [-2]


def test_a_sweep_of_several_functions_must_name_one(computer):
    report = pickle.loads(pickle.dumps(decsim.sweep(computer, "sin", "cos", count=5)))
    assert repr(report.arrays("COS")) == "<ErrorArrays: cos at 5 arguments>"
    with pytest.raises(DecsimError, match="name one of the sweep's functions: sin, cos"):
        report.arrays()
    with pytest.raises(DecsimError, match="swept function 'exp'"):
        report.arrays("exp")


def test_a_resumed_sweep_has_arrays_and_a_checkpoint_has_none(computer, tmp_path):
    path = tmp_path / "sweep.json"
    first, resumed = (decsim.sweep(computer, "sin", count=20, checkpoint=path) for _ in range(2))
    assert list(resumed.arrays().ulps) == list(first.arrays().ulps)
    with pytest.raises(DecsimError, match="holds totals alone"):
        decsim.read_checkpoint(path).arrays()


def test_too_many_rows_are_refused(computer, monkeypatch):
    monkeypatch.setattr(module, "MAX_ROWS", 10)
    with pytest.raises(DecsimError, match="has 11 calls, and arrays hold at most 10"):
        decsim.sweep(computer, "sin", count=11).arrays()
