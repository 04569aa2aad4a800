import csv
import json

import pytest
from rivals import NO_SCHEME, firmware

HALF = "explore mul --from 0.5 --to 0.5 --count 1 --engine reference --jobs 1"
ADDERS = f"{HALF} --firmware two --vary summator_digits=1,7"


@pytest.fixture(autouse=True)
def _firmware(tmp_path):
    firmware(tmp_path / "two")


def test_the_table_says_where_the_winner_changes(decsim):
    out = decsim(f"{ADDERS} --vary shifter").out
    first_row = out.partition("summator_digits=1:")[2].split()[:4]
    assert first_row == ["barrel", "adds", "29.0", "1.0e+0"]
    assert out.endswith("changes:\nsummator_digits 1 → 7: two idles → two adds\n")


def test_a_firmware_that_always_wins_hides_no_change_of_scheme(decsim, tmp_path):
    firmware(tmp_path / "quick", ".entry mul(X, Y)\nreturn\n")
    line = f"{HALF} --vary firmware=quick,two --vary summator_digits=1,7"
    assert decsim(line).out.endswith(
        "The winner is the same throughout.\n\nWithin one firmware, the fastest scheme changes:\n"
        "summator_digits 1 → 7: two idles → two adds\n"
    )
    data = json.loads(decsim(f"{line} --json").out)
    assert (data["changes"], data["scheme_changes"][0]["to"]["winners"]) == ([], ["two adds"])


@pytest.mark.slow
def test_many_keys_fit_80_columns(decsim):
    keys = "--vary shifter --vary divider --vary multiplier --vary rounding=half-even,up"
    lines = decsim(f"{ADDERS} {keys}").out.splitlines()
    assert max(map(len, lines)) <= 80
    assert sum("1.0e+0" in line for line in lines) == 128


def test_json_and_csv(decsim, tmp_path):
    data = json.loads(decsim(f"{ADDERS} --json").out)
    assert [row["cycles"] for row in data["rows"]] == [29, 6, 5, 6]
    assert [row["unbeaten"] for row in data["rows"]] == [False, False, True, False]
    assert data["changes"][0]["to"] == {"setting": {"summator_digits": 7}, "winners": ["two adds"]}
    firmware(tmp_path / "=1+1", NO_SCHEME)
    rows = csv.DictReader(decsim(f"{HALF} --vary firmware==1+1,two --csv").out.splitlines())
    assert [(row["firmware"], row["scheme"], row["cycles"]) for row in rows] == [
        ("'=1+1", "", "8.0"),
        ("two", "adds", "3.0"),
        ("two", "idles", "6.0"),
    ]


def test_an_impossible_design_is_named_and_the_rest_go_on(decsim):
    status, out, err = decsim(f"{HALF} --firmware two --vary summator_digits=7,15")
    assert (status, out[:9]) == (0, "2 designs")
    assert "left out summator_digits=15, scheme=adds" in err and "from 1 to 14" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--json --csv", "cannot go together"),
        ("--vary summator_digits=2", "varied twice"),
        ("-o grid.csv", "must end in .html"),
        ("-o missing/grid.html", "no such directory"),
        ("--count 0", "the count must be"),
        ("--jobs 0", "--jobs must be"),
        ("unused", "give it as a reference formula"),
    ],
)
def test_refusals(decsim, words, message):
    status, out, err = decsim(f"{ADDERS} {words}")
    assert (status, out) == (2, "") and message in err


@pytest.mark.slow
def test_a_design_that_is_too_inaccurate_is_marked(decsim):
    grid = "sin --vary firmware=paper,precise --scheme jacobi --count 1 --engine reference --jobs 1"
    rows = decsim(f"explore {grid} --max-rel 6e-10").out.splitlines()
    assert [row.split()[0] for row in rows if row.endswith("too inaccurate")] == ["paper"]
    assert [row.split()[0] for row in rows if row.endswith("unbeaten")] == ["precise"]
