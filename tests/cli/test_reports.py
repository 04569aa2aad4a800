import json
import re
from pathlib import Path

import pytest

SIX = ["log10", "exp10", "sin", "tan", "atan", "asin"]


def test_profile(decsim):
    rows = json.loads(decsim("profile tg --count 3 --json --engine reference").out)["rows"]
    means = {row["scheme"]: row["cycles"]["mean"] for row in rows}
    assert {"horner", "parallel", "jacobi"} <= set(means)
    assert set(rows[0]["cycles"]) == {"min", "median", "mean", "max"}
    best, second = sorted(means, key=means.get)[:2]
    margin = f"{1 - means[best] / means[second]:.1%}"
    table = decsim("profile tg lg --count 3 --engine reference").out
    assert re.search(rf"^tan .* {best} +{margin}$", table, re.M)


def test_profile_of_one_scheme(decsim):
    rows = json.loads(decsim("profile --scheme jacobi --count 1 --json").out)["rows"]
    assert [(row["function"], row["scheme"]) for row in rows] == [(f, "jacobi") for f in SIX]
    assert "median" in decsim("profile add --scheme jacobi --count 1").out


def test_asm(decsim):
    report = json.loads(decsim("asm --json -o rom.hex").out)
    assert report["entries"]["add"]["arity"] == 2
    assert len(Path("rom.hex").read_text().splitlines()) >= report["words"]
    assert re.search(rf"{report['words']} words of +{report['word_bits']} bits", decsim("asm").out)
    assert "sqrt" in decsim("asm --symbols").out


def test_an_assembly_error_is_shown_inert_and_spares_the_output(decsim):
    Path("bad.uasm").write_text("        fmull A, A, B ; \x1b[2J\n")
    Path("rom.hex").write_text("old")
    status, _, err = decsim("asm bad.uasm -o rom.hex")
    assert (status, Path("rom.hex").read_text()) == (2, "old")
    assert err.startswith("bad.uasm:1:9: error: ")
    assert "\x1b" not in err


@pytest.mark.parametrize(
    "line", ["profile sin --count 1 --scheme jacobi --annotate", "debug --script s.dbg"]
)
def test_reports_fit_the_page_on_the_longest_machine(decsim, line):
    Path("s.dbg").write_text("break block\nsin 0.5\nwhere\nregisters")
    status, out, _ = decsim(f"{line} --firmware precise --set digits=34 --engine reference")
    assert status == 0 and max(map(len, out.splitlines())) <= 80
