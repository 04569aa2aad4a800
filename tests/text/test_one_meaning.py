"""The assembler, the debugger and formulas give one text one value, which is Python's."""

import math
import random
import re
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

from decsim import Computer
from decsim.approx.analysis.problem import Problem
from decsim.asm.evaluate import Evaluator
from decsim.asm.scope import machine_scope
from decsim.errors import DecsimError
from decsim.functions.formula import Formula
from decsim.lab.debug.session import DebugSession, Reason
from decsim.lab.sampling.intervals import interval_for
from decsim.text.expressions import parse_expression

MP = mpmath.MPContext()
MP.dps = 60


@pytest.fixture(scope="module")
def computer():
    return Computer(engine="reference")


@pytest.fixture(scope="module")
def readers(computer):
    session, scope = DebugSession(computer), machine_scope(computer.description, {})
    return {
        "assembler": lambda text: Evaluator(None).number(parse_expression(text), scope),
        "debugger": lambda text: Fraction(session.evaluate(text)),
    }


def formula(text):
    return Formula(text, ())(context=MP)


@pytest.mark.parametrize("reader", ["assembler", "debugger"])
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2 < 0.5 < 3", 0),
        ("0 < 0.5 < 1", 1),
        ("3 > 2 >= 2 != 5", 1),
        ("2 == 2 == 2", 1),
        ("(2 < 0.5) < 3", 1),
        ("not 1 < 3 < 2", 1),
        ("2 < 1 < 1/0", 0),
        ("-7 // 2", -4),
        ("7 // -2", -4),
        ("-7 % 2", 1),
        ("7.5 % -2", "-0.5"),
        ("1/3*3 == 1", 1),
        ("1e200 + 1 - 1e200", 1),
        ("1e200 % 7", 10**200 % 7),
        ("0^0", 1),
        ("2 and 3", 1),
        ("true + true == 2 and (1 < 2) == true and false == 0", 1),
        ("0.01^0.5 == 0.1 == sqrt(0.01)", 1),
        ("27^(1/3) == 3", 1),
        ("floor(log10(0.001)) + ceil(LG(1e15))", 12),
        ("4*arctg(1) == π == PI", 1),
        ("floor(1e6 * sin(1e300))", -985751),  # mpmath at 400 digits
        ("max(decade(12.5), abs(-1)) + min(1, 2)", 3),
        ("0.31D 01 – 1d−1", 3),
        ("−0,5", "-0.5"),
    ],
)
def test_values(readers, reader, text, value):
    assert readers[reader](text) == Fraction(value)


@pytest.mark.parametrize("text", ["0^-1", "1 % 0", "(-8)^(1/3)", "ln(0)", "1/(0.1*3 - 0.3)"])
def test_what_has_no_value_has_none_anywhere(readers, text):
    for read in readers.values():
        with pytest.raises(DecsimError, match=r"division by zero|has no (real )?value"):
            read(text)
    if "%" not in text:
        assert MP.isnan(formula(text))


def random_text(rng, operators, depth=2):
    terms = []
    for _ in range(rng.randint(1, 4)):
        if depth and rng.random() < 0.3:
            term = f"({random_text(rng, operators, depth - 1)})"
        else:
            term = rng.choice(["0", "1", "2", "3", "7", "0.1", "2.5", "1e-3", "1e70"])
        terms += [rng.choice(["", "", "-"]) + term + rng.choice(["", "", "", "**2", "**-1"])]
        terms += [rng.choice(operators)]
    return " ".join(terms[:-1])


def pythons_value(text):
    """Python's own reading, on fractions. A bracket may hold a `bool`, so it is converted too."""
    exact = re.sub(r"[\d.]+(e-?\d+)?", r"F('\g<0>')", text.replace("(", "F("))
    try:
        return Fraction(eval(exact, {"F": Fraction}))
    except ZeroDivisionError:
        return None


def test_random_texts_have_pythons_value(readers):
    rng = random.Random(1)
    for _ in range(600):
        text = random_text(rng, "+ - * / // % < <= == != > >=".split())  # noqa: SIM905
        expected = pythons_value(text)
        for name, read in readers.items():
            if expected is None:
                with pytest.raises(DecsimError):
                    read(text)
            else:  # the debugger shows 120 digits
                slack = abs(expected) / 10**119 if name == "debugger" else 0
                assert abs(read(text) - expected) <= slack, (name, text)


def test_random_formulas_have_pythons_value():
    rng = random.Random(2)
    for _ in range(100):
        text = random_text(rng, ["+", "-", "*", "/"])
        if (expected := pythons_value(text)) is None:
            assert MP.isnan(formula(text)), text
        else:
            assert formula(text) == MP.fdiv(*expected.as_integer_ratio()), text


def test_a_power_that_is_whole_is_taken_as_whole():
    assert Formula("x^(0.1*3*10)")(-2, context=mpmath.MPContext()) == -8


def test_the_debugger_rounds_what_is_too_long_for_a_fraction(computer):
    session = DebugSession(computer)
    assert session.evaluate("9^9^9").adjusted() == math.floor(9**9 * math.log10(9))
    assert session.evaluate("-(10^-99999) // 1") == -1
    assert session.evaluate("0 < 10^-99999 < 1/3")


def test_chains_in_assertions_and_breakpoints(computer):
    session = DebugSession(computer)
    session.add_break("block", "0 < Y < 1")
    assert session.call("sin", ["0.5"]).reason is Reason.BREAKPOINT
    session.delete()
    session.call("sin", ["0.5"])
    assert [session.evaluate(f"{low} < ans < 3") for low in (0, 2)] == [True, False]


@pytest.mark.parametrize(("digits", "taken"), [(10, False), (16, True), (20, False)])
def test_a_chain_in_conditional_assembly(tmp_path, digits, taken):
    (tmp_path / "main.uasm").write_text(".if 12 < digits < 20\n.entry f(X)\n.end\nreturn\n")
    assert ("f" in Computer(firmware=tmp_path, settings={"digits": digits}).functions) == taken


@pytest.mark.parametrize(
    "half",
    [
        *["0,5", ",5", "+.5", " 0,5 ", "5D-1", "0.05d 01", "5,e−1", "5e -1", "1–0.5", "PI/pi/2"],
        *[0.5, Decimal("0.5"), Fraction(1, 2)],
    ],
)
def test_an_end_of_an_interval_is_read_alike_by_sweep_and_fit(computer, half):
    assert interval_for(computer, "sin", half, 1).low == Decimal("0.5")
    assert Problem(Formula("x"), (half, 1), 1, 1).low == 0.5


def test_an_ambiguous_end_is_refused_alike(computer):
    with pytest.raises(DecsimError, match="ambiguous"):
        interval_for(computer, "sin", 0, "1,250")
    with pytest.raises(DecsimError, match="ambiguous"):
        Problem(Formula("x"), (0, "1,250"), 1, 1)


def test_a_decimal_comma_within_a_formula_is_explained():
    with pytest.raises(DecsimError, match="write a decimal point"):
        Formula("x*0,5")
