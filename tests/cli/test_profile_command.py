import csv
import json
import re
from pathlib import Path

import pytest

SAMPLE = Path(__file__).parent.parent / "samples" / "profile-1.json"
MINE = """\
.entry square(X)
        call    product
        goto    round
product:
        multiply X, X   | goto .wait if not X.s
        set     X.s, false
.wait:  high    X       | return
round:  return
.define X = r1
"""
# 0.5 takes 5 passes and 13 shifts, and 0.99 takes 18 and 13. Five words run besides.
SQUARE = "profile square --firmware mine --args args.txt"
TIMES = 18 + 5, 31 + 5


@pytest.fixture(autouse=True)
def mine(decsim):
    Path("mine").mkdir()
    Path("mine/main.uasm").write_text(MINE)
    Path("args.txt").write_text("0.5\n0.99\n")


def test_json_is_the_same_on_either_engine(decsim):
    slow, fast = (
        decsim(f"{SQUARE} --json --annotate --engine {engine}").out
        for engine in ("reference", "native")
    )
    assert slow == fast
    (row,) = json.loads(fast)["rows"]
    assert row["cycles"] == {"min": 23, "median": 29.5, "mean": 29.5, "max": 36}
    assert row["worst"] == {"args": ["0.99"], "cycles": 36}
    assert row["total_cycles"] == sum(row["phases"].values()) == sum(TIMES)
    assert (row["microinstructions"], row["stalls"]["multiplier"]) == (10, 18 + 31)
    assert [line["line"] for line in row["lines"] if line["never_executed"]] == [6]


def test_the_annotated_source(decsim):
    out = decsim(f"{SQUARE} --annotate").out
    assert re.search(r"^ +1\.00 +25\.50 +24\.50 +25\.50 +7  \.wait: ", out, re.M)
    assert re.search(r"^ +1\.00 +1\.00 +27\.50 +2 +call +product", out, re.M)
    assert re.search(r"^ never +6 +set +X\.s, false", out, re.M)
    assert "Never executed: 1 of the 6 words" in out


@pytest.mark.parametrize(("factor", "normal"), [("0.9", True), ("0.1", False)])
def test_a_macro_shows_its_unused_words(decsim, factor, normal):
    Path("part.uasm").write_text(f".entry part(X)\n  fmul X, X, {factor}\n  goto round\n")
    line = "profile part --load part.uasm --args args.txt --scheme horner --engine reference"
    assert bool(re.search(r"never +@\d+: tenfold", decsim(f"{line} --annotate").out)) == normal


@pytest.mark.slow
def test_the_details_fit_the_terminal(decsim):
    out = decsim("profile pow --count 1 --engine reference --precision enhanced").out
    assert max(map(len, out.splitlines())) <= 80
    for word in "reduction", "reconstruction", "f_div", "stalls caused", "overlap", "ROM:":
        assert word in out


def test_csv(decsim):
    (row,) = csv.DictReader(decsim(f"{SQUARE} --csv --baseline {SAMPLE}").out.splitlines())
    assert (row["max"], row["worst_x"], row["multiplier_stalls"]) == ("36", "0.99", "49")
    assert (row["baseline_mean"], row["gain"]) == ("29.5", "0.0")


def test_the_flame_graph_is_a_sampled_profile_of_speedscope(decsim):
    """The keys and types are those of speedscope's src/lib/file-format-spec.ts."""
    assert decsim(f"{SQUARE} --flame flame.json --plot plot.svg").status == 0
    document = json.loads(Path("flame.json").read_text())
    assert document["$schema"] == "https://www.speedscope.app/file-format-schema.json"
    frames, (graph,) = document["shared"]["frames"], document["profiles"]
    assert {"name": "product", "file": "mine/main.uasm", "line": 5} in frames
    assert set(graph) == {"type", "name", "unit", "startValue", "endValue", "samples", "weights"}
    assert (graph["type"], graph["unit"]) == ("sampled", "none")
    assert (graph["startValue"], graph["endValue"]) == (0, sum(TIMES))
    stacks = [";".join(frames[index]["name"] for index in stack) for stack in graph["samples"]]
    weights = dict(zip(stacks, graph["weights"], strict=True))
    assert weights == {"square": 4, "square;product": 53, "square;round": 2}
    assert "square: mean, by phase" in Path("plot.svg").read_text()


def test_a_stored_baseline_shows_the_gain(decsim):
    """The digit multiplier takes 8 + 13 clocks for any product."""
    _, out, err = decsim(f"{SQUARE} --set multiplier=digit --baseline {SAMPLE}")
    assert re.search(r"^square +mine +29\.5 +26\.0 +11\.9% +-10 +\+0$", out, re.M)
    assert re.search(r"^product +26\.50 +23\.00 +-3\.50$", out, re.M)
    assert not err


def test_what_is_saved_is_a_baseline(decsim):
    Path("old.json").write_text(decsim(f"{SQUARE} --json").out)
    _, out, err = decsim("profile --firmware mine --from 0.5 --to 0.5 --baseline old.json --json")
    assert json.loads(out)["changes"][0]["gain"] == pytest.approx(1 - 23 / 29.5)
    assert "old.json has square on other arguments: 2 listed" in err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "format 2 is not known"),
        ('"rows"', '"rows" "', "old.json:1: not valid JSON"),
        ('"phases"', '"stages"', "no key 'phases'"),
        ('"count": 2', '"count": 0', "a damaged one"),
        ('"total_cycles": 59', '"total_cycles": NaN', "a damaged one"),
        ('"square"', '"cube"', "none of the functions profiled; it has cube"),
    ],
)
def test_an_unusable_baseline(decsim, old, new, message):
    Path("old.json").write_text(SAMPLE.read_text().replace(old, new))
    status, out, err = decsim(f"{SQUARE} --baseline old.json")
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    "options", ["--csv --json", "--csv --annotate", "--count 3", "--plot a.gif", "--flame no/f"]
)
def test_wrong_usage(decsim, options):
    status, _, err = decsim(f"{SQUARE} {options}")
    assert status == 2
    assert options.split()[-1] in err or options.split()[0] in err
