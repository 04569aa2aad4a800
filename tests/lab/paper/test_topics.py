"""Verdicts are computed: a planted figure, or other hardware, turns them."""

from dataclasses import replace
from decimal import Decimal
from functools import cache

import pytest
from machines import computer

from decsim import DecsimError
from decsim.asm.sources import SHIPPED_COEFFS
from decsim.lab.paper import appendix, approximations
from decsim.lab.paper.appendix import Computers
from decsim.lab.paper.published.appendix import claims
from decsim.lab.paper.topics import check

FEW = {"count": 2, "engine": "reference"}


@cache
def computers():
    return Computers(**FEW)


def failing(findings):
    return [finding.claim for finding in findings if not finding.holds]


def planted_rom(tmp_path, right, wrong):
    text = (SHIPPED_COEFFS / "paper-ordinary.toml").read_text(encoding="utf-8")
    assert text.count(right) == 1
    (tmp_path / "rom.toml").write_text(text.replace(right, wrong), encoding="utf-8")
    return tmp_path / "rom.toml"


def test_the_errors_are_those_recomputed_in_exact_arithmetic():
    found = {f.claim: f for f in appendix.stated_errors(computer(precision="enhanced"), 2000)}
    for function, claim in claims("enhanced").items():
        for name in ("max_abs", "mean_abs"):
            finding = found[f"(2) {function}, {name.replace('_', ' ')}"]
            assert finding.claimed == float(getattr(claim.printed, name))
            exact = float(getattr(claim.recomputed, name))
            assert finding.measured == pytest.approx(exact, rel=0.03, abs=0)
    assert failing(found.values()) == ["(2) exp10, mean abs", "(2) exp10, mean rel"]


def test_a_planted_error_figure_fails(monkeypatch):
    sin = claims("enhanced")["sin"]
    wrong = replace(sin, printed=replace(sin.printed, max_abs=Decimal("0.4e-13")))
    monkeypatch.setitem(claims("enhanced"), "sin", wrong)
    assert "(2) sin, max abs" in failing(
        appendix.stated_errors(computer(precision="enhanced"), 500)
    )


def test_long_registers_show_the_tangent_that_ten_digits_hide():
    long, short = appendix.on_long_registers(computers()), appendix.as_rounded(computers())
    claim = "(1) tan, max abs"
    assert [next(f for f in each if f.claim == claim).holds for each in (long, short)] == [
        True,
        False,
    ]


def test_a_planted_figure_in_table_1_fails(monkeypatch):
    row = approximations.TABLE_1[0]
    monkeypatch.setattr(approximations, "TABLE_1", (row, row._replace(best_rel=0.7e-6)))
    assert [finding.holds for finding in approximations.table_1()] == [True] * 5 + [False]


@pytest.mark.slow
def test_a_planted_figure_in_table_2_fails(monkeypatch):
    monkeypatch.setitem(approximations.TABLE_2_ERROR_APPROXIMANTS, (25, 35), 0.7e-9)
    assert failing(approximations.table_2()) == ["N = 25 and 35, ΔP/ΔQ abs"]


@pytest.mark.parametrize(
    ("right", "wrong", "expected"),
    [
        ("0.1212885465090180", "0.1212885565090180", ["sin, Jacobi gap"]),
        ("0.5603629044813127", "0.5603629144813127", ["asin, error ÷ best", "asin, Jacobi gap"]),
    ],
)
def test_a_planted_digit_in_table_3_fails(tmp_path, right, wrong, expected):
    assert (
        failing(approximations.constants("ordinary", planted_rom(tmp_path, right, wrong)))
        == expected
    )


@pytest.mark.slow
def test_the_examples_fail_where_the_errata_say():
    found = check("table4", "autocorrection", "methods", **FEW)
    assert [failing(topic.findings) for topic in found] == [
        [],
        ["§1 atan, coefficients move by"],
        ["§9 sin (2,2), q rel", "§9 sin (2,2), q abs", "§10 sin (3,3), cond"],
    ]


@pytest.mark.parametrize(("scheme", "counts"), [("horner", (7, 6, 1)), ("jacobi", (2, 6, 3))])
def test_operations_are_those_of_the_formulas(scheme, counts):
    found = appendix.operations(computer(precision="enhanced", scheme=scheme))
    assert (found["multiplications"], found["additions"], found["divisions"]) == counts


@pytest.mark.parametrize(
    ("trial", "scheme", "rival"),
    [
        (appendix.parallel, "parallel", "horner"),
        (appendix.jacobi, "jacobi", "horner"),
        (appendix.jacobi_fixed, "jacobi-fixed", "jacobi"),
    ],
)
def test_a_scheme_fails_if_its_rival_stands_in_for_it(trial, scheme, rival, monkeypatch):
    monkeypatch.setattr(appendix, "PAPER_FUNCTIONS", ("sin",))
    assert failing(trial(computers())) == []
    for precision in ("ordinary", "enhanced"):
        monkeypatch.setitem(
            computers()._built, (precision, scheme), computers().at(precision, rival)
        )
    assert {"(1) sin, clocks", "(2) sin, clocks"} <= set(failing(trial(computers())))


def test_floating_point_fails_or_holds_by_the_figure(monkeypatch):
    assert "mul, clocks" in failing(appendix.floating_against_fixed(computers()))
    monkeypatch.setitem(appendix.SLOWDOWNS, "mul", 1)
    assert "mul, clocks" not in failing(appendix.floating_against_fixed(computers()))


@pytest.mark.slow
def test_the_tangent_fails_or_holds_by_the_factor(monkeypatch):
    assert "(1) clocks" not in failing(appendix.tangent(computers()))
    monkeypatch.setattr(appendix, "ESSENTIAL", 10)
    assert "(1) clocks" in failing(appendix.tangent(computers()))


def test_topics_come_once_and_in_order_with_progress():
    told = []
    found = check("tan", " Floating", "tan", progress=lambda *at: told.append(at), **FEW)
    assert [topic.name for topic in found] == ["tan", "floating"]
    assert told == [(0, 2), (1, 2), (2, 2)]


def test_bad_input_is_refused_before_any_work():
    with pytest.raises(DecsimError, match="unknown topic 'jacoby'; did you mean 'jacobi'"):
        check("table1", "jacoby")
    with pytest.raises(DecsimError, match="count must be from 2 to 1,000,000, not 0"):
        check(count=0)
