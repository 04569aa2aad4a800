import json
import re
import runpy
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import mpmath
import pytest

EXP = "fit exp(x) --from -1 --to 1 --num 2 --den 2"
SIN = "fit sin(x) --from -pi/2 --to pi/2 --num 3 --den 3 --form odd --error relative"
COS = "fit cos(pi*x/4) --from -1 --to 1 --num 3 --den 2 --form even --method linear"
mp = mpmath.MPContext()
mp.dps = 60


@pytest.fixture
def fit(decsim):
    def run(line):
        status, out, err = decsim(f"{line} --json")
        assert (status, err) == (0, "")
        return json.loads(out)

    return run


def polynomial(coefficients, z):
    return sum(mp.mpf(c) * z**k for k, c in enumerate(coefficients))


def exp_error(top, bottom):
    xs = mp.linspace(-1, 1, 201)
    return max(abs(mp.exp(x) - polynomial(top, x) / polynomial(bottom, x)) for x in xs)


def texts(path):
    """matplotlib keeps each text of an SVG in a comment beside its outlines."""
    ElementTree.parse(path)
    return re.findall("<!-- (.*?) -->", Path(path).read_text(encoding="utf-8"))


def test_json_has_the_fixed_shape_and_the_papers_error(fit):
    data = fit(EXP)
    assert data["denominator"][0] == "1"
    assert data["max_abs"] == pytest.approx(0.87e-4, rel=0.01)  # §10
    assert 0.999 < exp_error(data["numerator"], data["denominator"]) / data["max_abs"] <= 1
    assert data["q_abs"] == pytest.approx(1)
    assert all(isinstance(data[key], float) for key in ("max_rel", "q_rel", "cond"))


@pytest.mark.parametrize("degree", [2, 12])
def test_printed_coefficients_have_the_printed_error_within_80_columns(decsim, degree):
    out = decsim(f"fit exp(x) --from -1 --to 1 --num {degree} --den {degree}").out
    assert max(map(len, out.splitlines())) <= 80
    rows = [row.split()[1:] for row in re.findall(r"^[1x].*", out.split("extremum")[0], re.M)]
    stacked = [row[0] for row in rows]
    sides = zip(*rows, strict=True) if degree == 2 else (stacked[:13], stacked[13:])
    printed = mp.mpf(re.search(r"^absolute +(\S+)", out, re.M)[1])
    assert 0.999 < exp_error(*sides) / printed <= 1


def test_a_formula_and_the_ends_may_start_with_a_minus(fit):
    data = fit("fit -x^2 --from -sqrt(4) --to -1 --num 1 --den 0")
    assert list(map(float, data["numerator"])) == pytest.approx([2.125, 3])
    assert data["max_abs"] == pytest.approx(1 / 8)


@pytest.mark.parametrize(
    ("options", "top", "bottom"),
    [
        ("--method pade", [1, 1 / 2], [1, -1 / 2]),
        ("--method pade --about 1", [mp.e / 3, mp.e / 3], [1, -1 / 3]),
        ("--method multipoint --points 0,0,pow(0,2)", [1, 1 / 2], [1, -1 / 2]),
        ("--method cross --taylor 1", [1, 1], [1, 0]),
        ("--method linear --fixed a1=0 --fixed b1=0 --nodes 30", [mp.besseli(0, 1), 0], [1, 0]),
    ],
)
def test_options_reach_their_methods(fit, options, top, bottom):
    data = fit(f"fit exp(x) --from -1 --to 1 --num 1 --den 1 {options}")
    found = map(float, data["numerator"] + data["denominator"])
    assert list(found) == pytest.approx(list(map(float, top + bottom)))


def test_json_keeps_b0_at_1_under_another_normalisation(decsim, fit):
    line = f"{EXP} --method linear --normalise bm"
    assert fit(line)["denominator"][0] == "1"
    assert re.search(r"^x² +\S+ +1$", decsim(line).out, re.M)


def test_the_function_as_its_own_weight_gives_the_relative_error(fit):
    weighted, relative = fit(f"{EXP} --weight exp(x)"), fit(f"{EXP} --error relative")
    assert weighted["max_error"] == pytest.approx(relative["max_rel"])


def test_an_unbounded_error_is_null(fit):
    assert fit("fit sqrt(x) --from 0 --to 1 --num 1 --den 1")["max_rel"] is None


def test_the_rounded_set_is_the_one_reported_and_certified(fit):
    data = fit(f"{EXP} --round 4 --certify")
    assert all(len(Decimal(c).as_tuple().digits) <= 4 for c in data["numerator"])
    true = exp_error(data["numerator"], data["denominator"])
    assert true <= data["certified"]["bound"] < 1.01 * true
    assert data["max_abs"] < data["rounded"]["one_by_one"]["max_abs"]


@pytest.mark.parametrize("asked", ["--certify", ""])
def test_a_proof_overrules_a_search_that_missed_a_spike(decsim, asked):
    spiked = EXP.replace("exp(x)", "exp(x)+exp(-1e14*(x-0.3137)^2)")
    data = json.loads(decsim(f"{spiked} {asked} --json").out)
    assert data["max_abs"] == pytest.approx(1, rel=0.01)
    assert data["max_rel"] == pytest.approx(1 / (1 + 1.36848), rel=0.01)  # exp 0.3137


def test_the_other_forms_give_the_same_function(fit):
    x = mp.mpf("0.3")
    series = fit(f"{EXP} --scheme clenshaw")["chebyshev"]
    top, bottom = (
        sum(mp.mpf(c) * mp.chebyt(k, x) for k, c in enumerate(series[side]))
        for side in ("numerator", "denominator")
    )
    data, tail = fit(f"{EXP} --scheme jacobi"), 0
    for level in reversed(data["jacobi"]["levels"]):
        tail = mp.mpf(level["u"]) / (polynomial(level["polynomial"], x) + tail)
    value = polynomial(data["numerator"], x) / polynomial(data["denominator"], x)
    assert abs(top / bottom - value) < 1e-30
    assert abs(polynomial(data["jacobi"]["head"], x) + tail - value) < 1e-30


def test_the_report_gives_the_papers_jacobi_constants(decsim):
    out = decsim(f"{SIN} --scheme jacobi").out
    paper = Path(__file__).parents[2] / "coeffs" / "paper-enhanced.toml"
    sine = paper.read_text(encoding="utf-8").split('name = "sin"')[1].split("jacobi")[1]
    head = float(re.search('"(.*?)"', sine)[1])
    assert float(re.search(r"^A0: 1 +(\S+)", out, re.M)[1]) == pytest.approx(head, rel=1e-3)


def test_source_goes_to_a_file_or_to_the_output(decsim):
    assert "extrema" in decsim(f"{EXP} --source e.py --name near_exp").out
    assert runpy.run_path("e.py")["near_exp"](0.5) == pytest.approx(1.64872, abs=1e-4)
    assert decsim(f"{EXP} --source python --name near_exp").out == Path("e.py").read_text()


def test_a_rom_replaces_the_firmwares_approximant(decsim):
    assert decsim(f"{SIN} --rom better.toml").status == 0
    assert "result  0.4794255386\n" in decsim("run sin 0.5 --coeffs better.toml").out


def test_autocorrection_is_measured_and_drawn(fit):
    effect = fit(f"{COS} --perturb digits=12 --plot a.svg")["autocorrection"]
    assert effect["noise_shift"] > 1e4 * effect["approximant_shift"]
    assert {"shifts with 12 working digits", "ΔP/ΔQ", "lower bound"} <= set(texts("a.svg"))


def test_data_give_the_interval_and_are_drawn(fit):
    Path("$v$.csv").write_text("x;y\n-1;1\n0;0\n1;1\n")
    data = fit("fit --data $v$.csv --spline linear --num 2 --den 0 --plot v.svg")
    assert list(map(float, data["numerator"])) == pytest.approx([1 / 8, 0, 1])  # best for |x|
    assert [point["error"] for point in data["residuals"]] == pytest.approx([-1 / 8] * 3)
    assert {"data", "$v$.csv, through a linear spline, on [-1, 1]"} <= set(texts("v.svg"))


def test_an_approximant_with_a_pole_is_shown_but_fails(decsim):
    line = "fit exp(x) --from -1 --to 3 --num 1 --den 1 --method pade --source e.c --plot e.png"
    status, out, err = decsim(f"{line} --certify --round 5")
    assert status == 1
    assert "at x = 2\n" in out
    assert "has a pole in the interval" in err
    assert Path("e.png").read_bytes().startswith(b"\x89PNG")
    assert not Path("e.c").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit --num 1 --den 1", "give either a formula"),
        ("fit x --num 1 --den 1", "give --from and --to"),
        (f"{EXP} --spline linear", "--spline needs --data"),
        (f"{EXP} --name e", "--name needs --rom or --source"),
        (f"{EXP} --source e.rs", "--source takes fortran, c, python"),
        (f"{EXP} --source c --json", "needs the name of a file"),
        (f"{EXP} --plot e.pdf", "must end in .png or .svg"),
        (f"{EXP} --max-error 1e-3", "leave out --num, --den or both"),
        (f"{EXP} --time-limit 0", "seconds above 0"),
        (f"{EXP} --centre 1", "--centre needs --rom"),
        (f"{EXP} --scheme jakobi", "did you mean 'jacobi'?"),
        (f"{EXP} --nodes 20", "has no option 'nodes'"),
        (f"{EXP} --fixed a1", "--fixed takes KEY=VALUE"),
        (f"{EXP} --perturb digit=9", "did you mean 'digits'?"),
        (f"{EXP} --perturb digits=x", "takes a whole number"),
        (f"{SIN} --source s.c --rom s.toml --name 1a", "cannot name"),
        (f"{SIN} --source s.c --rom missing/s.toml", "no such directory"),
        ("fit --data d.csv --rom ./d.csv --form odd --num 1 --den 1", "d.csv is named twice"),
    ],
)
def test_wrong_usage_is_named_and_writes_nothing(decsim, line, message):
    status, out, err = decsim(line)
    assert (status, out) == (2, "")
    assert message in err
    assert not list(Path().iterdir())


def test_long_coefficients_raise_the_working_digits(decsim):
    line = "fit exp(x) --from 0 --to 1 --num 1 --den 0 --method multipoint --points 0,1, --round 60"
    with mpmath.workdps(70):
        slope = json.loads(decsim(f"{line} --json").out)["numerator"][1]
        assert abs(mpmath.mpf(slope) - (mpmath.e - 1)) < 1e-58
    assert "65 working digits" in decsim(f"{line} --digits 30").err


@pytest.mark.parametrize("as_json", [False, True])
def test_the_figures_hold_for_written_coefficients_that_cancel(decsim, fit, as_json):
    line = "fit sin(x) --from 100 --to 103 --num 8 --den 0 --digits 16 --certify"
    if as_json:
        data = fit(line)
        top, figures = data["numerator"], (data["max_abs"], data["certified"]["bound"])
    else:
        out = decsim(line).out
        top = re.findall(r"^[1x]\S* +(\S+)", out.split("extremum")[0], re.M)
        figures = re.findall(r"(?:^absolute +|at most )([-.\de]+)", out, re.M)
    true = max(abs(mp.sin(x) - polynomial(top, x)) for x in mp.linspace(100, 103, 301))
    assert [0.999 < true / mp.mpf(figure) <= 1 for figure in figures] == [True, True]


def test_an_error_beyond_a_floats_range_keeps_its_value(decsim):
    out = decsim("fit 1e-400*x^2 --from -1 --to 1 --num 1 --den 0 --certify --json").out
    data = json.loads(out, parse_float=Decimal)
    for figure in data["max_abs"], data["certified"]["bound"]:
        assert 1 <= figure / Decimal("0.5e-400") < Decimal("1.001")


def test_a_rom_is_added_to_and_another_file_is_left_alone(decsim):
    decsim(f"{SIN} --rom mine.toml")
    before = Path("mine.toml").read_text(encoding="utf-8")
    tangent = "fit tan(x) --from -1 --to 1 --num 1 --den 1 --form odd --rom"
    assert "it now holds sin, tan" in decsim(f"{tangent} mine.toml").err
    assert Path("mine.toml").read_text(encoding="utf-8").startswith(before)
    Path("machine.toml").write_text("digits = 12\n")
    assert decsim(f"{tangent} machine.toml").status == 2
    assert Path("machine.toml").read_text() == "digits = 12\n"


def test_noisy_data_take_the_even_form(decsim):
    Path("d.csv").write_text("x,y\n-2,4.1\n-1,0.9\n0,0\n1,1.1\n2,3.9\n")
    status, out, err = decsim("fit --data d.csv --form even --num 1 --den 0 --json")
    assert (status, "not quite even" in err) == (0, True)
    assert list(map(float, json.loads(out)["numerator"])) == pytest.approx([0, 1], abs=0.02)


@pytest.mark.parametrize(
    ("function", "reason"), [("x*ln(x)", "too singular"), ("ellipk(x)", "flint has no ellipk")]
)
def test_a_fit_outlives_its_certificate(decsim, function, reason):
    command = f"fit {function} --from 0 --to 0.5 --num 1 --den 1 --certify"
    status, out, err = decsim(command)
    assert status == 0 and "not certified" in out and reason in err and "at most" not in out
    data = json.loads(decsim(f"{command} --json").out)
    assert data["certified"] is None and reason in data["not_certified"]
    assert len(data["numerator"]) == 2 and data["basis"].startswith("worst of")
