"""The choice between routes, and what fails one. The routes are bodies written here."""

import re
import time
from decimal import Decimal

import mpmath
import pytest

import decsim
from decsim.compiler import routes
from decsim.compiler.arguments import Arguments
from decsim.compiler.critical_points import critical_points
from decsim.compiler.request import make_task
from decsim.compiler.task import NotApplicable
from decsim.functions.analysis.values import Pole
from decsim.lab.sampling.ordinals import ordinal

TWO_ROUTES = "composition", "approximation"
SQUARE = "fmul X, X, X; return"
SLOW_SQUARE = "fmul P, X, X; fmul P, X, X; move X, P | return"


def square(computer, **options):
    return decsim.compile(computer, "x^2", **{"name": "g", "low": 1, "high": 3} | options)


def refusal(computer, formula="x^2", **options):
    with pytest.raises(decsim.DecsimError) as caught:
        decsim.compile(computer, formula, **{"name": "g", "low": 1, "high": 3} | options)
    return " ".join(str(caught.value).split())


@pytest.mark.parametrize("fast", TWO_ROUTES)
def test_the_faster_route_is_kept(bare, given_routes, fast):
    given_routes(**dict.fromkeys(TWO_ROUTES, SLOW_SQUARE) | {fast: SQUARE})
    report = square(bare)
    assert report.route == fast
    assert [each.passed for each in report.routes] == [True, True]
    assert 0.49 < report.max_ulp <= 0.5
    assert "slower" in report.to_text()


def test_a_route_is_tried_at_the_seams_of_the_other(bare, given_routes):
    wrong_at_one_number = f"if_exactly X, 2.3456789, .wrong; {SQUARE}; .wrong: return"
    given_routes(
        composition=wrong_at_one_number.replace("2.3456789", "2 + 0.3456789"),
        approximation=SLOW_SQUARE,
        seams=[Decimal("2.345679")],
    )
    report = square(bare)
    assert report.route == "approximation"
    assert "at x = 2.3456789" in report.routes[0].failure


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (f"if_at_most X, 1, fail_invalid; {SQUARE}", "a result is missing in"),
        (f"set underflow, true; {SQUARE}", "underflow is wrongly raised"),
        (".again: call .again; return", "the machine faults on g 1: "),
        ("call f_missing; return", "the file does not assemble: "),
        ("return; .for k = 1, 4100; .float k; .end", "a ROM would overflow"),
    ],
)
def test_faults_fail_a_route(bare, given_routes, body, message):
    given_routes(composition=body)
    text = refusal(bare)
    assert message in text and "decsim-" not in text


def test_a_missed_inexact_fails_a_route(bare, given_routes):
    given_routes(approximation="return")
    assert "inexact is not raised" in refusal(bare, "x + 1e-15")


@pytest.mark.slow
def test_a_result_where_none_is_due_fails_a_route(bare, given_routes):
    given_routes(composition="fsqrt X, X; return")
    assert "a result is given where none is due" in refusal(bare, "sqrt(x)", low=-1)


def test_an_error_that_rounding_hides_from_the_sample_fails_a_composition(bare, given_routes):
    # 9·10⁻¹⁰ is 0.009 ulp of a result from 1 to 9, which leaves no margin below 0.51.
    given_routes(composition="fmul X, X, X; fadd X, X, 9e-10; return")
    assert "before rounding it errs by 0.009 ulp" in refusal(bare)


@pytest.mark.slow
def test_cancellation_is_found_and_the_advice_works(bare, small_samples, tmp_path):
    output = tmp_path / "g.uasm"
    output.write_text("as it was")
    text = refusal(bare, "x*x - 2", route="composition", output=output)
    assert "at x = 1.41421" in text and output.read_text() == "as it was"
    guard = int(text.partition("try --set guard=")[2].split()[0].rstrip(","))
    longer = bare.replace(settings={"digits": 8, "guard": guard})
    decsim.compile(longer, "x*x - 2", name="g", low=1, high=3, route="composition")


@pytest.mark.parametrize("place", ["2.3", "1.7"])
def test_the_search_follows_the_error_to_a_place_that_no_sample_is_near(
    bare, given_routes, monkeypatch, place
):
    """The routine adds 1e-12/(x − place), which passes the limit only very near that place."""
    monkeypatch.setattr(Arguments, "of_program", lambda self, program: self.uniform)
    given_routes(
        composition=f"fsub Q, X, {place}0000001; fdiv Q, 1e-12, Q; fadd X, X, Q; set sticky, true; "
        "return"
    )
    text = refusal(bare, "x", route="composition")
    assert abs(float(re.search(r"at x = ([\d.]+\d)", text)[1]) - float(place)) < 1e-4


@pytest.mark.parametrize("formula", ["x^2", "x*x + 0"])
def test_a_sample_is_not_called_a_bound(bare, given_routes, formula):
    given_routes(composition=SQUARE)
    report = decsim.compile(bare, formula, name="g", low=1, high=3)
    assert report.basis == f"worst of {report['count']:,} tried"
    for text in report.to_text(), report.source.partition(".format")[0]:
        assert report.basis in " ".join(text.split()) and "at most" not in text


@pytest.mark.slow
def test_cancellation_away_from_any_zero_is_found(bare, given_routes):
    given_routes(
        composition="fmul P, X, X; fsub P, P, 5.29; fsub Q, X, 2.3; compare Q, 0 | "
        "goto fail_invalid if zero; fdiv P, P, Q; fmul P, P, 1e-3; fadd X, P, 7; return"
    )
    text = refusal(bare, "7 + (x*x - 5.29)/(x - 2.3)/1000")
    assert "at x = 2.29" in text or "at x = 2.30" in text


@pytest.mark.parametrize("at_zero", ["fail_invalid", ".limit"])
def test_a_removable_singularity_may_have_its_limit_or_no_result(bare, given_routes, at_zero):
    given_routes(composition=f"compare X, 0 | goto {at_zero} if zero; .limit: fadd X, X, 2; return")
    decsim.compile(bare, "(x*x + 2*x)/x", name="g", low=-1, high=1)


def test_a_pole_is_refused_only_in_an_interval_that_was_given(bare, given_routes):
    reciprocal = "compare X, 0 | goto fail_pole if zero; fdiv X, 1, X; return"
    given_routes(composition=reciprocal, approximation=Pole("there is a pole at 0"))
    assert refusal(bare, "1/x", low=-1) == "there is a pole at 0"
    assert decsim.compile(bare, "1/x", name="g").route == "composition"


def test_each_route_gives_its_reason(bare, given_routes):
    given_routes(composition=NotApplicable("no routine"), approximation=NotApplicable("no domain"))
    assert "composition: no routine approximation: no domain mixed: it is not" in refusal(bare)


def test_too_many_constants_fail_a_route(bare, given_routes):
    given_routes(composition=f"{SQUARE}; .float 1, 2, 3, 4, 5")
    assert "and --max-constants allows 2" in refusal(bare, max_constants=2)


def test_an_expired_limit_is_an_error_though_a_route_has_passed(bare, given_routes, monkeypatch):
    given_routes(composition=SQUARE, approximation=SQUARE)
    given, now = routes.build, time.monotonic

    def build(route, task):
        if route == "approximation":
            monkeypatch.setattr(time, "monotonic", lambda: now() + 1e6)
        return given(route, task)

    monkeypatch.setattr(routes, "build", build)
    assert "or try --route composition, which has passed" in refusal(bare, time_limit=1e5)


@pytest.mark.parametrize(
    ("formula", "points"),
    [
        ("besselj(0, x)", [mpmath.besseljzero(0, k) for k in (1, 2, 3)]),
        ("(x - sqrt(2))^2", [mpmath.sqrt(2)]),
        ("1/(x - pi)^2", [mpmath.pi]),
        ("sqrt(x - e)", [mpmath.e]),
    ],
)
def test_zeros_poles_and_edges_are_found(bare, small_samples, formula, points):
    arguments = Arguments(make_task(bare, formula, "g", 0, 10))
    found = critical_points(arguments.maker, [arguments.uniform])
    for point in points:
        place = ordinal(Decimal(str(+point)), bare.description)
        assert min(abs(x - place) for (x,) in found) <= 2


@pytest.mark.parametrize(
    ("formula", "low", "usual"),
    [("x", None, (-10, 10)), ("asin(x)", None, (-1, 1)), ("x", 50, (50, 100))],
)
def test_an_open_side_is_closed_for_the_usual_interval(bare, formula, low, usual):
    (found,) = Arguments(make_task(bare, formula, "g", low)).usual
    assert (found.low, found.high) == usual
