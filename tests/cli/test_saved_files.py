"""Every kind of file, as people save it, through the command that reads it."""

import re
from pathlib import Path
from typing import NamedTuple

import pytest

# The least firmware that has a call of each arity, and a coefficient to give back.
FIRMWARE = """\
.entry first(X, Y)
        return
.entry slope(X)
        load    X, 3 * numerator("mine", 1) | return
.entry size(X)
        load    X, digits | return
"""
ROM = '[[approximant]]\nname = "mine"\nnumerator = [60, -7.5]\ndenominator = [60, 3]\n'
OWN = "--firmware own --coeffs own/rom.toml --engine reference"


class Kind(NamedTuple):
    command: str
    clean: str
    shows: str  # what the output must hold
    comment: str
    mistakes: dict[str, str]  # a line to add, and what is said of it


AMBIGUOUS = {"1,000": "'1,000' is ambiguous", "4,1e999999999": "exponent .* is beyond"}
KINDS = {
    "microassembly": Kind(
        f"run half 0 {OWN} --json --load",
        ".entry half(X)\n        load    X, 1 / 2 | return\n",
        '"result": "0.5"',
        ";",
        {"laod X, 1": "did you mean 'load'", "load X, 1e999999999": "exponent"},
    ),
    "machine": Kind(
        f"run size 0 {OWN} --json --machine",
        'digits = 12\nrounding = "floor"\n',
        '"result": "12"',
        "#",
        {
            "gaurd = 4": "did you mean 'guard'",
            "emax = 1,000": "no comma",
            "emax = 1e999999999": "exponent",
            'shifter = "seriel"': "did you mean 'serial'",
            "summator_digits = 40": "from 1 to 16",
        },
    ),
    "rom": Kind(
        "run slope 0 --firmware own --json --coeffs",
        ROM,
        '"result": "-7.5"',
        "#",
        {
            "max_rell = 1e-9": "did you mean 'max_rel'",
            'jacobi = [1, "1,000", 3]': "'1,000' is ambiguous",
            'max_rel = "1e999999999"': "exponent",
            "interval = 1": "two ends",
        },
    ),
    "batch": Kind(
        f"run {OWN} --json --batch",
        "first 0.25 1\nfirst -1e3 1\n",
        '"result": "0.25".*\n.*"result": "-1000"',
        "#",
        {"frist 1 2": "did you mean 'first'", "size 1,000": "'1,000' is ambiguous"},
    ),
    "script": Kind(
        f"debug {OWN} --script",
        "start first 1 2\nset r1 = 0.25\ncontinue\nprint ans * 3\n",
        "0.75",
        "#",
        {"contineu": "did you mean 'continue'", "size 1,000": "'1,000' is ambiguous"},
    ),
    "arguments": Kind(
        f"sweep first {OWN} --reference x+y --judge mpmath --jobs 1 --json --args",
        "x,y\n0.5,1\n1.625,0.25\n2,3\n",
        r'"count": 3,.*"max_abs": 3(\.0+)?(e\+0)?,',
        "#",
        AMBIGUOUS,
    ),
    "data": Kind(  # y = 1 + 2x
        "fit --num 1 --den 0 --spline linear --method pade --about 1 --json --data",
        "x,y\n0.5,2\n1.625,4.25\n2,5\n",
        r'"numerator": \["(1|1\.0{9}\d*|0\.9{9}\d*)", "(2|2\.0{9}\d*|1\.9{9}\d*)"\]',
        "#",
        AMBIGUOUS,
    ),
}


def _remarked(text, comment):
    return f"{comment} синус, 30°\n\n" + text.replace("\n", f"  {comment} да\n \t\n")


def _unsorted(text):
    header, *rows = text.splitlines(keepends=True)
    return "".join([header, *rows[1:], rows[0]])


# Each takes the clean text and the comment sign.
SAVINGS = {
    "mark and CRLF": lambda text, _: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 and comments": lambda text, sign: _remarked(text, sign).encode("utf-16"),
    "code page": lambda text, sign: _remarked(text, sign).encode("cp1251"),
    "tabs and capitals": lambda text, _: re.sub(" +|,(?=\\S)", "\t", text).upper().encode(),
    "pasted": lambda text, _: text.replace(" ", "\xa0").rstrip().encode(),
}
TABLE_SAVINGS = {
    "no header": lambda text, _: text.removeprefix("x,y\n").encode(),
    "title and empty rows": lambda text, _: ("Run 7\n" + text).replace("\n", "\n,\n").encode(),
    "decimal commas": lambda text, _: text.replace(",", ";").replace(".", ",").encode(),
    "unsorted": lambda text, _: _unsorted(text).encode(),
    "extra column": lambda text, _: ("n," + re.sub("\n(?=.)", "\n9,", text)).encode(),
}
NOTICES = {
    "extra column": "decsim: .*my file: took 3 rows, with x from column 2 and y from column 3\n"
}


@pytest.fixture(autouse=True)
def own(decsim):
    Path("own").mkdir()
    Path("own/main.uasm").write_text(FIRMWARE)
    Path("own/rom.toml").write_text(ROM)


@pytest.mark.parametrize(
    ("name", "saving"),
    [(name, saving) for name in KINDS for saving in SAVINGS]
    + [(name, saving) for name in ("arguments", "data") for saving in TABLE_SAVINGS],
)
def test_it_reads_as_a_clean_file(decsim, name, saving):
    kind = KINDS[name]
    Path("my file").write_bytes((SAVINGS | TABLE_SAVINGS)[saving](kind.clean, kind.comment))
    status, out, err = decsim(f"{kind.command} 'my file'")
    assert status == 0
    assert re.fullmatch(NOTICES.get(saving, ""), err)
    assert re.search(kind.shows, out)


@pytest.mark.parametrize(
    ("name", "mistake"), [(name, line) for name, kind in KINDS.items() for line in kind.mistakes]
)
def test_a_mistake_has_its_cause_file_and_line(decsim, name, mistake):
    kind = KINDS[name]
    Path("bad").write_text(f"{kind.clean}\n{mistake}\n", "utf-16")
    status, _, err = decsim(f"{kind.command.replace(' --json', '')} bad")
    assert status == (1 if name == "batch" else 2)
    assert f"bad:{len(kind.clean.splitlines()) + 2}:" in err
    assert re.search(kind.mistakes[mistake], err)
