"""Proved bounds, against every argument of small ranges. True values are mpmath's."""

import random
from dataclasses import replace
from decimal import Decimal, localcontext
from itertools import product

import mpmath
import pytest

import decsim
from decsim.compiler import piecewise, routes
from decsim.compiler.arguments import Arguments
from decsim.compiler.convention import ARGUMENT_UNITS, ROUTINE_UNITS
from decsim.compiler.program import UNROUNDED, assemble_candidate
from decsim.compiler.proof.bounds import NoBound, OutsideDomain, bounds_context
from decsim.compiler.request import make_task
from decsim.compiler.task import NotApplicable
from decsim.compiler.theorem import search_for
from decsim.functions.formula import Formula
from decsim.functions.precision_lock import workprec
from decsim.text.decimal_context import wide_context

pytestmark = pytest.mark.usefixtures("small_samples")
mp = mpmath.MPContext()
mp.dps = 70

ARITHMETIC = ["({} + {})", "({} - {})", "({} - {})", "({}*{})", "({}/{})", "sqrt(abs({}))", "{}^2"]
ARITHMETIC += ["min({}, {})", "if({} < {}, {}, {})"]
FUNCTIONS = ["exp({})", "ln(abs({}))", "sin({})", "cos({})", "atan({})", "expm1({})", "tanh({})"]
FUNCTIONS += ["abs({})^1.3", "log1p({}^2)", "cosh({})", "tan({})", "asin({}/9)"]


def random_formula(chance, names, forms, depth=3):
    if not depth:
        return chance.choice([*names * 3, "1", "0.3", "2.5", "pi", "(1/3)"])
    form = chance.choice(forms)
    depths = (chance.randrange(depth) for _ in range(form.count("{}")))
    return form.format(*(random_formula(chance, names, forms, each) for each in depths))


def random_numbers(chance, digits, count):
    """Consecutive numbers, as often as not across a power of ten or another round number."""
    numbers = wide_context(digits)
    start = chance.choice(["1", "0.3", "-1", "2.5", *[str(chance.uniform(-3, 3))] * 4, "1e-5"])
    found = [numbers.plus(Decimal(start))]
    for _ in range(count // 2):
        found = [numbers.next_minus(found[0]), *found, numbers.next_plus(found[-1])]
    return found


def cases(seed, computer, forms, count):
    """A random formula in one or two variables, its ranges, and every argument in them."""
    chance, names = random.Random(seed), ["x", "y"][: 1 + seed % 2]
    formula = f"{random_formula(chance, names, forms)} {chance.choice('+-*')} x"
    size = round(count ** (1 / len(names)))
    columns = {x: random_numbers(chance, computer.description.digits, size) for x in names}
    ranges = {x: (column[0], column[-1]) for x, column in columns.items()}
    return formula, ranges, list(product(*columns.values()))


def worst_ulps(computer, formula, points):
    true, digits = Formula(formula, ("x", "y")[: len(points[0])]), computer.description.digits
    results = computer.map("g", *zip(*points, strict=True))
    worst = 0
    for point, result in zip(points, results, strict=True):
        value = true(*(mp.mpf(str(x)) for x in point))
        if mp.isfinite(value) and 1e-19 < abs(value) < 1e20:
            decade = mp.floor(mp.log10(abs(value)) + mp.mpf("1e-60"))
            worst = max(worst, abs(mp.mpf(str(result.value)) - value) / 10 ** (decade + 1 - digits))
    return worst


@pytest.mark.slow
@pytest.mark.parametrize(
    ("firmware", "seeds"),
    [(None, range(8)), ("precise-small", range(8, 38))],
)
def test_no_argument_errs_by_more_than_a_proved_bound(bare, tmp_path, firmware, seeds):
    computer = bare.replace(settings={"digits": 7, "guard": 2, "emax": 20})
    if firmware:
        computer = decsim.Computer(firmware=firmware, settings={"digits": 7, "guard": 5})
    proved = []
    for seed in seeds:
        formula, ranges, points = cases(
            seed, computer, ARITHMETIC + FUNCTIONS * bool(firmware), 2500
        )
        path, route = tmp_path / f"{seed}.uasm", routes.ROUTES[seed // 2 % 3]
        options = {"ranges": ranges, "max_ulp": 0.9, "output": path, "route": route}
        try:
            report = decsim.compile(computer, formula, name="g", **options)
        except decsim.DecsimError:
            continue
        if report.proved:
            proved.append(route)
            worst = worst_ulps(computer.replace(load=path), formula, points)
            assert worst - 1e-50 <= mp.mpf(str(report.bound_ulp)) <= mp.mpf("0.9"), formula
    assert len(proved) >= len(seeds) // 2 and len(set(proved)) == 3


@pytest.mark.slow
@pytest.mark.parametrize("route", ["composition", "rewriting"])
@pytest.mark.parametrize("functions", [False, True])
def test_the_bounds_of_a_wide_box_hold_before_rounding(bare, route, functions):
    """Rounding would hide all but the grossest fault in them."""
    computer, checked = bare.replace(engine="reference"), 0
    if functions:
        computer = decsim.Computer(firmware="precise-small", engine="reference")
    numbers = wide_context(computer.description.digits)
    for seed in range(6 if functions else 20):
        chance = random.Random(seed)
        formula = random_formula(chance, ["x", "y"], FUNCTIONS * functions + ARITHMETIC) + " + y"
        ends = {x: sorted(round(chance.uniform(-1, 3), 2) for _ in "ab") for x in "xy"}
        task, true = make_task(computer, formula, "g", ranges=ends), Formula(formula, "xy")
        try:
            candidate = routes.build(route, task)
            program = assemble_candidate(task, candidate, Arguments(task).usual, "reference")
            with bounds_context(), workprec(256, 2):
                bounds = candidate.regions[0].bounds(task.box)
        except (NotApplicable, NoBound, OutsideDomain):
            continue
        for _ in range(8):
            point = [numbers.plus(Decimal(chance.uniform(*ends[x]))) for x in "xy"]
            due = true(*(mp.mpf(str(x)) for x in point))
            found = mp.mpf(str(program.computer.call(UNROUNDED, *point).value))
            low, high, absolute, relative = (
                mp.mpf(str(each)) for each in (*bounds.range[:2], bounds.absolute, bounds.relative)
            )
            assert low <= min(found, due) and max(found, due) <= high, formula
            assert abs(found - due) <= min(absolute, relative * abs(due)) + 1e-60, formula
            checked += 1
    assert checked >= 24


@pytest.mark.parametrize("name", ["exp", "expm1", "ln", "log1p", "sin", "tan", "acos", "acosh"])
def test_routines_keep_to_what_a_proof_assumes(tmp_path, name):
    """At arguments of all `width` digits, which lie near where the function is ill-conditioned."""
    (tmp_path / "long.uasm").write_text(f".entry long(X, Y)\nfadd X, X, Y\ngoto f_{name}\n")
    computer = decsim.Computer(firmware="precise-small", load=tmp_path / "long.uasm", only="long")
    chance, unit, true = random.Random(name), mp.mpf("1e-16"), Formula(f"{name}(x)")
    near = {"ln": 1, "sin": mp.pi, "tan": mp.pi / 2, "acos": 1, "acosh": 1, "log1p": -1}.get(
        name, 9
    )
    for _ in range(25):
        side = {"acos": -1, "acosh": 1, "log1p": 1}.get(name, chance.choice([-1, 1]))
        whole = wide_context(17).plus(Decimal(str(near + side * 10 ** -chance.uniform(0.3, 14))))
        with localcontext(wide_context(40)):
            head = wide_context(10, "ROUND_DOWN").plus(whole)
            found = mp.mpf(str(computer.call("long", head, whole - head).value))
        ends = [true(mp.mpf(str(whole)) * (1 + k * ARGUMENT_UNITS * unit)) for k in (-1, 1)]
        slack = ROUTINE_UNITS * unit * abs(found)
        assert min(ends) - slack <= found <= max(ends) + slack


def test_a_changed_constant_fails_the_proof(bare, monkeypatch):
    def proof(change):
        def changed(piece, budget):
            *others, last = piece.form.constants
            return replace(piece, form=replace(piece.form, constants=(*others, last + change)))

        monkeypatch.setattr(piecewise.partition, "shortened", changed)
        task = make_task(bare, "erf(x)", "g", 1, 1.2, max_constants=30)
        return search_for(task, routes.build("approximation", task).regions, 10**5)

    assert not proof(0).stuck
    assert proof(Decimal("3e-10")).stuck  # 0.03 ulp


@pytest.mark.slow
def test_a_peak_between_all_samples_is_found_and_fitted(bare, tmp_path):
    formula, path = "1+exp(-((x^2-7)/1e-4)^2)", tmp_path / "g.uasm"
    report = decsim.compile(bare, formula, name="g", low=0, high=10, output=path, time_limit=600)
    points = [(Decimal("2.6457513") + Decimal(k).scaleb(-7),) for k in range(-1500, 1500)]
    assert report.proved
    assert worst_ulps(bare.replace(load=path), formula, points) <= 0.51


def test_the_report_and_the_file_say_what_is_proved_and_assumed():
    computer = decsim.Computer(firmware="precise-small")
    report = decsim.compile(computer, "x*exp(y)", name="g", low=1, high=2)
    assert (report.proved, report.unproved) == (True, None)
    assert report.max_ulp <= report.bound_ulp < 0.501
    for text in report.to_text(), report.source.replace("\n;", ""):
        words = " ".join(text.split())
        assert f"proved to err by at most {report.bound_ulp} ulp" in words
        assert "the relative error of f_exp is at most 100 u" in words


def test_a_routine_with_no_declared_error_leaves_a_sample():
    report = decsim.compile(decsim.Computer(), "exp(x)*y", name="g", low=1, high=2, max_ulp=900)
    assert (report.proved, report.bound_ulp) == (False, None)
    assert report.unproved == "no bound is declared for the error of f_exp"
    assert "at most" not in report.to_text() and report.unproved in report.source


def test_a_loaded_routine_does_not_inherit_the_firmwares_declaration(tmp_path):
    (tmp_path / "own.uasm").write_text("f_exp: fadd X, X, 1\nreturn\n")
    accurate = decsim.Computer(firmware="precise", load=tmp_path / "own.uasm").image.roles.accurate
    assert "f_exp" not in accurate and "f_sin" in accurate


def test_rounding_upward_across_a_power_of_ten_is_not_proved_small(bare):
    """A quotient just below 1 that is computed as 1 and a little more would err by ten ulps."""
    computer = bare.replace(settings={"digits": 8, "emax": 20, "rounding": "ceiling"})
    across = decsim.compile(computer, "x/y", name="g", low=1, high=2)
    within = decsim.compile(computer, "x/y", name="g", ranges={"x": "3:4", "y": "1:2"})
    assert within.proved and 1 < within.bound_ulp < 1.001
    assert not across.proved or across.bound_ulp >= across.max_ulp


NARROW = "if(abs(y - 0.123456) < 1e-8, {}, y)"  # no sample takes this branch


@pytest.mark.slow
@pytest.mark.parametrize(
    ("part", "ends", "route", "xs"),
    [
        ("ln(erfc(x))", (30, 40), "mixed", ["30", "35.5", "40"]),
        ("sqrt(x + 2) - sqrt(2)", (0, 1), "rewriting", ["1e-19", "1e-5", "1"]),
        ("sqrt(x + pi) - sqrt(pi)", (0, 1), "rewriting", []),
        ("ln(x^100.3)", (0, 0.5), "composition", []),
    ],
)
def test_a_branch_that_no_sample_takes_is_right_or_not_proved(tmp_path, part, ends, route, xs):
    computer, formula = decsim.Computer(firmware="precise-small"), NARROW.format(part)
    options = {"ranges": {"x": ends, "y": (0, 1)}, "output": tmp_path / "g.uasm", "route": route}
    try:
        proved = decsim.compile(computer, formula, name="g", **options).proved
    except decsim.DecsimError:
        proved = False
    assert proved == bool(xs)
    for x in xs:
        point = Decimal(x), Decimal("0.123456")
        assert worst_ulps(computer.replace(load=options["output"]), formula, [point]) <= 0.51


@pytest.mark.slow
def test_branches_do_not_share_the_register_of_a_term_without_variables(bare, tmp_path):
    inner, outer = tmp_path / "k.uasm", tmp_path / "g.uasm"
    options, ranges = {"low": 1, "high": 9, "route": "composition"}, dict.fromkeys("xyz", (1, 99))
    decsim.compile(bare, "x*sqrt(z) + y", name="own", output=inner, ranges=ranges)
    formula = "if(x < y, own(own(x, y, 2), y, 2), own(x, y, 2))"
    decsim.compile(bare.replace(load=inner), formula, name="g", output=outer, **options)
    points = [(Decimal(1), Decimal(2)), (Decimal(2), Decimal(1))]
    written = "if(x < y, (x*sqrt(2) + y)*sqrt(2) + y, x*sqrt(2) + y)"
    assert worst_ulps(bare.replace(load=[inner, outer]), written, points) <= 0.51


def test_a_loaded_function_of_two_arguments_may_stand_in_a_sum_that_cancels(bare, tmp_path):
    decsim.compile(bare, "x*y + 1", name="own", low=0, high=3, output=tmp_path / "k.uasm")
    task = make_task(bare.replace(load=tmp_path / "k.uasm"), "own(x, y) - 2", "g", 0, 3)
    assert routes.build("rewriting", task).body


@pytest.mark.slow
def test_a_half_angle_serves_in_degrees(tmp_path):
    computer, path = decsim.Computer(firmware="precise-small", angle="deg"), tmp_path / "g.uasm"
    formula = "(1 - cos(x*y))/(x*y)"
    assert decsim.compile(computer, formula, name="g", low=0.001, high=1, output=path).proved
    assert worst_ulps(computer.replace(load=path), formula, [(Decimal("0.001"),) * 2]) <= 0.51
