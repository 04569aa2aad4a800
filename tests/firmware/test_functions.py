"""The `paper` functions against mpmath, within the bounds of the Appendix."""

import decimal
import random
from decimal import Decimal

import pytest
from machines import clocks, computer
from mpmath import mp, mpf

from decsim.functions.catalogue import PAPER_FUNCTIONS
from decsim.lab.paper.published.appendix import claims

PRECISIONS = ("ordinary", "enhanced")
ODD = ("sin", "tan", "atan", "asin")


@pytest.fixture(autouse=True)
def sixty_digits():
    with mp.workdps(60):
        yield


def bound(machine, function):
    """1.15 × the larger of the printed and recomputed figures. Absolute for log10."""
    claim = claims(machine.precision)[function]
    kind = "max_abs" if function == "log10" else "max_rel"
    return mpf(str(max(getattr(claim.printed, kind), getattr(claim.recomputed, kind)))) * 1.15


def judge(machine, function, x, y=None):
    """The true value, and the error that the paper's figure allows through the reduction."""
    cut = 3 * mpf(10) ** (1 - machine.description.width)  # a constant and two products cut off
    match function:
        case "log10" | "ln":
            base = 10 if function == "log10" else mp.e
            return mp.log(x, base), bound(machine, "log10") * mp.log(10, base)
        case "exp10":
            return 10**x, 10**x * bound(machine, "exp10")
        case "exp":
            return mp.exp(x), mp.exp(x) * (bound(machine, "exp10") + cut * abs(x))
        case "pow":
            lg = bound(machine, "log10") + cut * abs(mp.log10(abs(x)))
            return x**y, abs(x**y) * (bound(machine, "exp10") + mp.ln(10) * abs(y) * lg)
        case "sin" | "cos":
            true = getattr(mp, function)(x)
            reduced = function == "cos" or abs(x) > mp.pi / 2
            return true, abs(true) * bound(machine, "sin") + reduced * cut * max(abs(x), 1)
        case "tan":
            true, reduced = mp.tan(x), abs(x) > mp.pi / 4
            return true, abs(true) * bound(machine, "tan") + reduced * cut * abs(x) * (1 + true**2)
        case "atan":
            return mp.atan(x), abs(mp.atan(x)) * bound(machine, "atan")
        case "asin":  # beyond 1/2 the error is that of 2R, which is up to twice the result
            return mp.asin(x), abs(mp.asin(x)) * bound(machine, "asin") * (1 + (abs(x) > 0.5))
        case "acos":
            return mp.acos(x), mp.acos(x) * bound(machine, "asin")


def check(machine, function, *args):
    result = machine.call(function, *args)
    true, allowed = judge(machine, function, *(mpf(str(arg)) for arg in result.args))
    assert result.value is not None, result
    ulp = mpf(10) ** (mp.floor(mp.log10(abs(true))) + 1 - machine.description.digits) if true else 0
    assert abs(mpf(str(result.value)) - true) <= allowed + ulp / 2, result
    return result


def neighbours(machine, point):
    """The machine numbers on either side of a point, which is the lower if it is one itself."""
    context = decimal.Context(machine.description.digits, decimal.ROUND_FLOOR)
    below = context.create_decimal(mp.nstr(mpf(point), 50))
    return below, context.next_plus(below)


@pytest.mark.parametrize("scheme", ["horner", "parallel", "jacobi", "jacobi-fixed"])
@pytest.mark.parametrize("precision", PRECISIONS)
@pytest.mark.parametrize("function", PAPER_FUNCTIONS)
def test_the_papers_bound_holds_on_its_interval(function, precision, scheme):
    machine = computer(precision=precision, scheme=scheme, engine="reference")
    claim = claims(precision)[function]
    inward = decimal.Context(machine.description.digits, decimal.ROUND_DOWN)
    draw = random.Random(f"{function} {precision} {scheme}")
    for part in (0, 1, *((k + draw.random()) / 16 for k in range(16))):
        check(machine, function, inward.plus(claim.low + (claim.high - claim.low) * Decimal(part)))


def boundaries(function):
    """Where the reduction changes its formula, for x > 0."""
    return {
        "sin": [k * mp.pi / 2 for k in (1, 3, 4, 5, 7)],
        "cos": [k * mp.pi / 2 for k in (2, 4, 5)],
        "tan": [k * mp.pi / 4 for k in (1, 3, 4, 5, 7)],
        "atan": [mp.sqrt(2) - 1, mp.sqrt(2) + 1],
        "asin": [0.5],
        "acos": [0.5],
    }[function]


def route(machine, function, x):
    """The lines of the reductions that a call passes."""
    places = {machine.image.origins[clock.address].place for clock in clocks(machine, function, x)}
    return {p for p in places if any(f in p for f in ("radians.", "inverse.", "small."))}


@pytest.mark.parametrize("precision", PRECISIONS)
@pytest.mark.parametrize("function", [*ODD, "cos", "acos"])
def test_both_sides_of_every_boundary_with_both_signs(function, precision):
    machine = computer(precision=precision)
    for point in boundaries(function):
        below, above = neighbours(machine, point)
        assert route(machine, function, below) != route(machine, function, above)
        for x in (below, above):
            plus, minus = check(machine, function, x), check(machine, function, -x)
            if function != "acos":
                assert minus.value == (-plus.value if function in ODD else plus.value)


@pytest.mark.parametrize("precision", PRECISIONS)
def test_both_sides_of_the_zeros_poles_and_decades(precision):
    machine = computer(precision=precision)
    points = {"sin": [mp.pi], "cos": [mp.pi / 2, 1], "tan": [mp.pi / 2], "atan": [1]}
    points |= {"log10": [mp.sqrt(10), mp.sqrt(0.1)], "exp": [mp.ln(10), -mp.ln(10)]}
    for function, where in points.items():
        for x in (x for point in where for x in neighbours(machine, point)):
            check(machine, function, x)
    context = decimal.Context(machine.description.digits)
    for function, where in {"log10": "0.1 1 10", "ln": "1", "exp10": "-10 -1 1 10"}.items():
        for x in map(Decimal, where.split()):
            for beside in (context.next_minus(x), x, context.next_plus(x)):
                check(machine, function, beside)
    for function in ("asin", "acos"):
        for x in (1, -1, context.next_minus(1), context.next_plus(-1)):
            check(machine, function, x)


@pytest.mark.parametrize(("precision", "limit"), [("ordinary", "1e-5"), ("enhanced", "1e-8")])
@pytest.mark.parametrize("function", ODD)
def test_a_small_argument_stands_for_itself(function, precision, limit):
    machine = computer(precision=precision)
    for edge in (Decimal(limit), -Decimal(limit)):
        small = decimal.Context(machine.description.digits).next_toward(edge, 0)
        result = check(machine, function, small)
        assert (result.value, result.flags) == (small, {"inexact"})
        assert check(machine, function, edge).cycles > 3 * result.cycles


@pytest.mark.parametrize("precision", PRECISIONS)
def test_atan_keeps_its_accuracy_between_1_and_2_42(precision):
    for hundredths in range(100, 243, 11):
        check(computer(precision=precision), "atan", Decimal(hundredths) / 100 + Decimal("1e-6"))


@pytest.mark.slow
@pytest.mark.parametrize(("precision", "emax"), [("ordinary", 99), ("enhanced", 6144)])
def test_the_whole_exponent_range(precision, emax):
    machine = computer(precision=precision, emax=emax)
    for decade in (-emax, -emax // 6, -10, -3, -1, 0, 1, 4, 9, emax // 6, emax):
        x = Decimal(f"7.654321987e{decade}")
        for function in ("log10", "ln"):
            check(machine, function, x)
        check(machine, "pow", x, "-0.75")
        functions = ["atan"] + ["sin", "cos", "tan"] * (decade < 10)
        for function in functions + ["asin", "acos", "exp10", "exp"] * (decade < 0):
            check(machine, function, x)
            check(machine, function, -x)
    for power in (emax + 0.99, -emax + 0.01, emax / 7, -emax / 7):
        check(machine, "exp10", str(power))
        check(machine, "exp", str(power * 2.302585))
    for power in (-emax, -10, 0, 1, emax):
        result = machine.call("exp10", power)
        assert (result.value, result.flags) == (Decimal(f"1e{power}"), set())


@pytest.mark.parametrize("args", ["2 10", "-2 3", "-2 4", "-2 -3", "-1.5 21", "-1.5 30", "9 0.5"])
def test_powers(args):
    check(computer(), "pow", *args.split())


@pytest.mark.parametrize("function", ["sinh", "cosh", "tanh", "asinh", "acosh", "atanh"])
def test_the_plain_hyperbolic_functions_keep_eight_places(function):
    points = {"acosh": "1 1.01 2 1e60", "atanh": "0 0.001 -0.5 0.999", "asinh": "0 -0.1 3 -1e60"}
    for x in points.get(function, "0 0.001 -0.5 3 -20").split():
        true = getattr(mp, function)(mpf(x))
        assert abs(mpf(str(computer().call(function, x).value)) - true) < 1e-8 * max(1, abs(true))


def test_the_printed_methods_weaknesses_are_kept():
    assert f"{computer().call('log10', 1).value:.1e}" == "2.1e-9"
    assert f"{computer(precision='enhanced').call('log10', 1).value:.1e}" == "8.4e-13"
    assert computer().call("sin", "1.570796326").value == Decimal("1.000000005")
    far = computer().call("sin", "1e9")
    assert abs(mpf(str(far.value)) - mp.sin(10**9)) > 1e-6
    assert "precision-loss" in far.flags
