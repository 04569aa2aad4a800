import math
import random

import pytest

from decsim.approx import fit
from decsim.approx.analysis.spline import Spline
from decsim.errors import DecsimError, Notice

XS = [math.pi / 4 * (2 * i / 31 - 1) for i in range(32)]


def model(spline, **options):
    return fit(spline, spline.low, spline.high, method="linear", **options)


def test_a_cubic_is_its_own_spline_at_uneven_unsorted_points():
    spline = Spline((x, x**3 - 2 * x) for x in (7, -2, 0, 3, 1, 0))
    assert (spline.low, spline.high) == (-2, 7)
    assert [float(spline(x)) for x in (-1.5, 0.5, 5)] == [-0.375, -0.875, 115]


def test_a_file_may_hold_only_so_many_points(tmp_path, monkeypatch):
    monkeypatch.setattr("decsim.approx.analysis.spline.MAX_POINTS", 3)
    (tmp_path / "t.csv").write_text("0 0\n1 1\n2 4\n2 4\n3 9\n")
    with pytest.raises(DecsimError, match=r"t\.csv:5: more than 3 points"):
        Spline.read(tmp_path / "t.csv")


def test_few_points():
    assert float(Spline([(0, 0), (1, 1), (3, 9)])(2)) == 4
    assert float(Spline([(0, 0), (1, 1), (3, 9)], "linear")(2)) == 5
    assert float(Spline([(0, 1), (2, 2)])(1)) == 1.5


@pytest.mark.parametrize(("kind", "expected"), [("linear", 2.12e-4), ("cubic", 1.07e-7)])
@pytest.mark.slow
def test_the_cosine_of_section_17(kind, expected):
    spline = Spline([(x, math.cos(x)) for x in XS], kind, "even")
    rational = model(spline, num=2, den=2, form="even").rational
    xs = [math.pi / 4 * i / 500 for i in range(501)]
    error = max(abs(float(rational(x)) - math.cos(x)) for x in xs)
    assert error == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_a_model_of_noisy_data_owns_up_to_its_poles_and_its_error(seed):
    noise = random.Random(seed)
    points = [(x, math.cos(x) + noise.gauss(0, 1e-3)) for x in XS]
    result = model(Spline(points, "linear"), num=3, den=3, nodes=500)
    b = [float(c) for c in result.rational.denominator]
    xs = [math.pi / 4 * i / 1000 for i in range(-1000, 1001)]
    has_pole = min(sum(c * x**j for j, c in enumerate(b)) for x in xs) < 0
    assert bool(result.evidence.poles) == has_pole
    worst = max(abs(float(result.rational(x)) - y) for x, y in points)
    assert result.evidence.max_abs >= worst * (1 - 1e-9)


@pytest.mark.parametrize(("form", "values"), [("even", [2, 2, 6]), ("odd", [-1, 1, 5])])
def test_a_form_takes_its_part_of_the_data_and_says_what_is_lost(form, values):
    lost = 1 if form == "even" else 2
    with pytest.warns(Notice, match=f"not quite {form}.*by up to {lost}$"):
        spline = Spline([(-1, 1), (0, 0), (1, 3), (2, 7)], "linear", form)
    assert [spline(x) for x in (-1, 1, 2)] == values
    assert spline.knots == [-2, -1, 0, 1, 2]


def test_reading_a_table(tmp_path):
    path = tmp_path / "points.csv"
    path.write_text("x;y\n2;0,5\n0;1,5\n2;0,50\n")
    assert float(Spline.read(path)(1)) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n2 3\n1.0 4\n", r"points.txt:3: x = 1.0 has the value 4 here and 2 on line 1"),
        ("1 2\n", "points.txt: a spline needs at least two different points"),
    ],
)
def test_unusable_tables(tmp_path, text, message):
    path = tmp_path / "points.txt"
    path.write_text(text)
    with pytest.raises(DecsimError, match=message):
        Spline.read(path)


def test_there_is_no_extrapolation():
    with pytest.raises(DecsimError, match="outside the data, from 0 to 1"):
        fit(Spline([(0, 0), (1, 1)]), 0, 2, num=1, den=0, method="linear")
