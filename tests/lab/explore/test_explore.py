import math
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

import pytest
from rivals import NO_SCHEME, explore, firmware

import decsim
from decsim import DecsimError, MachineFault
from decsim.lab.accuracy.judge import Judge
from decsim.lab.explore.findings import Cost
from decsim.lab.explore.grid import make_grid
from decsim.views.explore.page import explore_page
from decsim.views.explore.plot import explore_plot
from decsim.views.explore.report import explore_report

HALF = {"low": "0.5", "high": "0.5", "count": 2, "engine": "reference"}


@pytest.fixture
def own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    firmware(tmp_path / "two")
    firmware(tmp_path / "plain", NO_SCHEME)


def adders(**options):
    return explore(["mul"], {"summator_digits": "whole,1,7"}, firmware="two", **HALF | options)


def named(designs):
    return {(design.point["summator_digits"], design.point["scheme"]) for design in designs}


@pytest.mark.parametrize("jobs", [1, 2])
def test_costs_are_those_counted_by_hand(own, jobs):
    reports = []
    found = adders(jobs=jobs, progress=lambda *report: reports.append(report))
    assert [design.cycles["mul"] for design in found.designs] == [29, 6, 5, 6, 3, 6]
    assert [design.rom.words for design in found.designs] == [3, 6] * 3
    assert {design.max_rel for design in found.designs} == {1}
    assert reports == [(done, 6) for done in range(7)]


def test_the_unbeaten_and_the_change_of_winner(own):
    found = adders()
    assert named(found.unbeaten) == {("whole", "adds")}
    assert named(found.unbeaten_on_hardware - found.unbeaten) == {
        (1, "adds"),
        (1, "idles"),
        (7, "adds"),
    }
    assert [each.margin for each in found.contests] == pytest.approx([23 / 29, 1 / 6, 1 / 2])
    (change,) = found.changes
    assert (change.before.setting, change.before.winners) == ({"summator_digits": 1}, ["two idles"])
    assert (change.after.setting, change.after.winners) == ({"summator_digits": 7}, ["two adds"])


def test_a_fourth_cost_keeps_cheap_hardware_unbeaten(own):
    found = adders()
    cost = Cost("adder", "tetrads of the adder", lambda design: design.description.adder_tetrads)
    assert replace(found, costs=[*found.costs, cost]).unbeaten == found.unbeaten_on_hardware


def test_equals_do_not_beat_each_other(own):
    assert len(explore(["mul"], {"multiplier": None}, firmware="plain", **HALF).unbeaten) == 4


def test_an_inaccurate_design_cannot_win(own):
    assert [each.winners for each in adders(max_rel="0.99").contests] == [[]] * 3
    assert adders(max_rel="1").contests[0].winners == ["two idles"]


def test_errors_compare_across_digits():
    options = {"low": "2", "high": "2", "count": 1, "engine": "reference", "scheme": "horner"}
    found = explore(["sqrt"], {"digits": "7,12"}, **options)
    root = Decimal(2).sqrt()
    expected = [abs(Decimal(x) - root) / root for x in ("1.414214", "1.41421356237")]
    assert [each.max_rel for each in found.designs] == pytest.approx(expected, rel=Decimal("1e-3"))


def test_a_wrongly_missing_result_is_an_error_of_one(tmp_path):
    failing = firmware(tmp_path / "f", ".entry mul(X, Y)\nset invalid, true | return\n")
    assert explore(["mul"], firmware=failing, **HALF).designs[0].max_rel == 1


def test_errors_are_measured_though_the_first_design_fails(own):
    found = adders(max_cycles=20)
    assert [design.max_rel for design in found.designs] == [1] * 5
    assert [*found.left_out.values()] == [
        [{"summator_digits": 1, "firmware": "two", "scheme": "adds"}]
    ]
    with pytest.raises(MachineFault):
        adders(max_cycles=1)


def test_what_a_firmware_lacks_leaves_it_out(own):
    found = explore(["unused"], {"firmware": "plain,two"}, reference="x", **HALF)
    assert [design.microcode for design in found.designs] == ["two adds", "two idles"]
    assert "in the firmware plain: unknown function 'unused'" in next(iter(found.left_out))
    found = explore(["mul"], {"firmware": "plain,two,paper"}, scheme="adds", **HALF)
    assert [design.microcode for design in found.designs] == ["plain", "two adds"]
    assert "unknown scheme 'adds'" in next(iter(found.left_out))


def test_the_usual_grid_leaves_fixed_keys_alone():
    assert make_grid({}, {}).varied == ["multiplier", "firmware", "scheme"]
    assert make_grid({}, {"firmware": "paper", "scheme": "jacobi"}).varied == ["multiplier"]
    assert make_grid({}, {"settings": {"multiplier": "digit"}}).varied == ["firmware", "scheme"]
    assert make_grid({}, {"machine": "m.toml"}).varied == ["firmware", "scheme"]


def test_values_are_read_once_each_and_in_order():
    grid = make_grid({"Digits": "12, 7..9,8", "shifter": ["SERIAL"]}, {})
    assert (grid.axes["digits"], grid.axes["shifter"]) == ((7, 8, 9, 12), ("serial",))


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"digts": "8"}, "did you mean 'digits'"),
        ({"digits": None}, "digits needs values"),
        ({"digits": "8,,9"}, "a value of digits is missing"),
        ({"digits": "9..7"}, "must rise"),
        ({"digits": "7..99"}, "from 7 to 34"),
        ({"guard": "3,4"}, "both fixed and varied"),
        ({"scheme": "jacoby"}, "did you mean 'jacobi'"),
        ({"precision": "double"}, "unknown precision"),
        ({"digits": "7..34", "emax": "9..6144", "scheme": "horner"}, "171,808 designs"),
    ],
)
def test_a_bad_grid_is_refused(vary, message):
    with pytest.raises(DecsimError, match=message):
        make_grid(vary, {"settings": {"guard": 3}})


BRANCHES = {
    "summator_digits": ("1,whole", "summator_digits == 1"),
    "multiplier": ("shift-add,digit", 'multiplier == "digit"'),
    "divider": ("microcode,digit", 'divider == "digit"'),
    "shifter": ("barrel,serial", 'shifter == "serial"'),
}
WRONG_IF = {
    "a word": ".entry f(X)\n.if {}\nfadd X, X, X\n.end\nreturn\n",
    "a constant": ".if {}\n.define c = 2\n.else\n.define c = 1\n.end\n"
    ".entry f(X)\nfmul X, X, c\ngoto round\n",
    "an entry": ".if {0}\n.entry f(X)\n.end\nfadd X, X, X\n"
    ".if {0}\n.else\n.entry f(X)\n.end\nreturn\n",
}


def loading(tmp_path, source):
    (path := tmp_path / "f.uasm").write_text(source, encoding="utf-8")
    return {"load": path, "firmware": "cordic", "reference": "x", **HALF}


@pytest.mark.parametrize(
    ("key", "what"),
    [
        *((key, "a word") for key in BRANCHES),
        ("multiplier", "a constant"),
        ("multiplier", "an entry"),
    ],
)
def test_microcode_that_branches_on_a_timing_key_is_judged_on_each_branch(tmp_path, key, what):
    values, condition = BRANCHES[key]
    found = explore(["f"], {key: values}, **loading(tmp_path, WRONG_IF[what].format(condition)))
    wrong = [design.point[key] in (1, "digit", "serial") for design in found.designs]
    assert sorted(wrong) == [False, True]
    assert [design.max_rel for design in found.designs] == wrong


def test_the_same_microcode_is_judged_once(own, monkeypatch):
    tally, calls = Judge.tally, []
    monkeypatch.setattr(Judge, "tally", lambda *a, **k: calls.append(1) or tally(*a, **k))
    found = explore(["mul"], {"multiplier": None, "divider": None}, firmware="plain", **HALF)
    assert (len(found.designs), len(calls)) == (8, 1)


def test_a_function_may_exist_on_some_machines_only(tmp_path):
    source = '.if divider == "digit"\n.entry f(X)\nreturn\n.end\n'
    found = explore(["f"], {"divider": None}, **loading(tmp_path, source))
    assert [design.point["divider"] for design in found.designs] == ["digit"]


def test_a_page_shows_figures_beyond_a_floats_range(tmp_path):
    options = loading(tmp_path, ".entry f(X)\nreturn\n") | {"low": "1e500", "high": "1e500"}
    options |= {"reference": "1/x", "settings": {"emax": 6144}}
    page = explore_page(explore(["f"], {"shifter": None}, **options))
    assert all(text in page for text in ("from 1e+500 to", "1.00e+1000", "clipped to"))


@pytest.mark.parametrize("power", [500, -500])
def test_a_report_keeps_a_figure_beyond_a_floats_range(tmp_path, power):
    options = loading(tmp_path, ".entry f(X)\nreturn\n") | dict.fromkeys(
        ("low", "high"), f"1e{power}"
    )
    options |= {"reference": "2*x", "settings": {"emax": 6144}}
    (row,) = decsim.explore("f", vary={"shifter": "barrel"}, **options)["rows"]
    assert row["functions"][0]["max_abs"] == Decimal(f"1e{power}")
    assert repr(row["error"]) == "0.5"


@pytest.mark.slow
def test_a_design_that_is_ruled_out_is_never_highlighted():
    options = {"scheme": "jacobi", "count": 1, "engine": "reference", "jobs": 1}
    found = explore(["sin"], {"firmware": "paper,precise"}, max_rel="6e-10", **options)
    assert len(found.unbeaten) == 2
    page = explore_page(found)
    assert 'id="design-1" class="ruled-out"' in page and 'id="design-2" class="unbeaten"' in page
    assert "The precision of paper is ordinary." in page and "precision=" not in page
    assert [[text.get_text() for text in axes.texts] for axes in explore_plot(found).axes] == [
        ["2"]
    ] * 2

    # Errors are compared to two digits, so the faster design beats the other and yet is ruled out.
    alike = [
        replace(
            each,
            rom=found.designs[0].rom,
            accuracy={"sin": replace(each.accuracy["sin"], max_rel=Decimal(error))},
        )
        for each, error in zip(found.designs, ("6.01e-10", "5.99e-10"), strict=True)
    ]
    close = replace(found, designs=alike)
    assert close.unbeaten == {alike[0]}
    assert [close.standing(each) for each in alike] == ["too inaccurate", "unbeaten"]


def test_a_design_whose_error_is_undecided_cannot_win(own):
    zero = "(sin(x)^2 + cos(x)^2 - 1)"
    found = adders(reference=f"x + {zero}/{zero}", max_rel="1")
    assert [design.unmeasured for design in found.designs] == [2] * 6
    assert [each.winners for each in found.contests] == [[]] * 3
    assert "undecided, so it cannot win" in explore_page(found)


@pytest.fixture(scope="module")
def lengths():
    vary = {"digits": "7,12", "shifter": None}
    return explore(["div"], vary, scheme="horner", count=3, engine="reference")


@pytest.mark.parametrize("limit", ["1e-13", "0"])
def test_page_and_report_say_that_no_design_meets_the_limit(lengths, limit):
    found = replace(lengths, max_rel=Decimal(limit))
    for text in explore_page(found), explore_report(found):
        assert f"No design meets the limit of {limit}." in text and "digits=12" in text


def test_the_plots_hold_the_other_keys_at_a_design_within_the_limit(lengths):
    page = explore_page(replace(lengths, max_rel=Decimal("1e-10")))
    assert "<!-- digits=12 -->" in page and "<!-- digits=7 -->" not in page
    assert "No design meets" not in page
    assert '<th class="text">shifter</th><th>div cycles</th><th>div error</th>' in page


def test_designs_of_equal_costs_do_not_hide_each_other(lengths):
    alike = [replace(lengths.designs[0], point=each.point) for each in lengths.designs]
    for axes in explore_plot(replace(lengths, designs=alike)).axes:
        drawn = [line.get_transform().transform(line.get_xydata())[0] for line in axes.lines]
        assert len(drawn) == 4 and min(math.dist(*two) for two in combinations(drawn, 2)) > 6
