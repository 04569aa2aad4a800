"""The scheme `jacobi-fixed`, whose scale factors come from the coefficients."""

import random
from fractions import Fraction

import pytest
from machines import clocks, computer

from decsim import Computer
from decsim.errors import DecsimError, Notice
from decsim.machine.isa import Unit

PROGRAM = """
.entry r(X)
        move    Y, X
        rational .table
        move    X, P    | goto round
.table: coefficients "r"
"""


def with_fraction(folder, jacobi, interval, **settings):
    order = len(jacobi) // 2
    (folder / "r.uasm").write_text(PROGRAM)
    (folder / "r.toml").write_text(
        f'[[approximant]]\nname = "r"\nnumerator = [1]\ndenominator = {[1] * (order + 1)}\n'
        f"jacobi = {jacobi}\n" + (f"interval = {interval}\n" if interval else "")
    )
    files = {"load": folder / "r.uasm", "coeffs": folder / "r.toml"}
    return Computer(scheme="jacobi-fixed", settings={"guard": 6, **settings}, **files)


@pytest.mark.parametrize("divider", ["microcode", "digit"])
@pytest.mark.parametrize(
    ("jacobi", "end"),
    [
        (["1", "2", "3"], "1"),
        (["-1", "3", "2.5"], "1"),  # the whole fraction changes its sign
        (["0.002", "-7e-6", "-0.004", "3e-7", "0.05"], "0.03"),
        (["-24", "5e5", "9000", "-4e6", "-30000", "1e7", "700"], "25"),
        (["0", "-1e-20", "-5", "-1", "-3"], "1"),
    ],
    ids=str,
)
def test_a_users_fraction_of_any_size_and_sign(tmp_path, jacobi, end, divider):
    machine = with_fraction(tmp_path, jacobi, [f"-{end}", end], divider=divider)
    constants, draw = list(map(Fraction, jacobi)), random.Random(0)
    for share in ("0", "1", "-1", "1e-30", *(f"{draw.uniform(-1, 1):.5f}" for _ in range(6))):
        y, tail = Fraction(end) * Fraction(share), 0
        for above, beside in zip(constants[-2::-2], constants[:0:-2], strict=True):
            tail = above / (y * y + beside + tail)
        result = machine.call("r", f"{float(y):.9e}").value
        assert abs(Fraction(result) - y * (constants[0] + tail)) <= abs(y * tail) / 10**8


@pytest.mark.parametrize(
    ("jacobi", "interval", "cause"),
    [
        (["1", "1", "2"], None, "needs its interval"),
        (["1", "1", "2"], ["0", "sqrt(-1)"], "needs real ends"),
        (["1", "1", "5", "1", "-0.3"], ["-1", "1"], "passes through 0"),
    ],
)
def test_a_fraction_that_cannot_be_scaled_is_refused(tmp_path, jacobi, interval, cause):
    with pytest.raises(DecsimError, match=cause):
        with_fraction(tmp_path, jacobi, interval)


@pytest.mark.parametrize("precision", ["ordinary", "enhanced"])
def test_only_the_result_is_normalised_and_nothing_is_aligned(precision):
    machine = computer(precision=precision, scheme="jacobi-fixed")
    image, spent = machine.image, clocks(machine, "sin", "0.3141592653")
    words = [image.program[clock.address] for clock in spent if not clock.stall]
    assert image.labels["f_add"] not in {clock.address for clock in spent}
    assert sum(Unit.SHIFTER in word and word[Unit.SHIFTER].name == "zeros" for word in words) == 1
    floating = computer(precision=precision, scheme="jacobi").call("sin", "0.3141592653")
    assert len(spent) < floating.cycles


def test_a_comparison_goes_on_without_a_scheme_that_the_coefficients_do_not_allow(tmp_path):
    with pytest.raises(DecsimError):
        with_fraction(tmp_path, ["1", "1", "2"], None)
    machine = Computer(load=tmp_path / "r.uasm", coeffs=tmp_path / "r.toml")
    with pytest.warns(Notice, match="jacobi-fixed is left out: .* needs its interval"):
        assert [rival.scheme for rival in machine.under_each_scheme()] == [
            "horner",
            "parallel",
            "jacobi",
        ]
