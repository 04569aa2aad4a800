"""Sources that say in their comments what is expected of them.

`; error COLUMN: WORDS … WORDS` marks each line with an error; `; FUNCTION ARG… = VALUE` is a call.
"""

import random
import re
from decimal import Decimal
from pathlib import Path

import pytest

from decsim import Computer
from decsim.asm.diagnostics import AssemblyError

HERE = Path(__file__).parent


@pytest.fixture
def bare(tmp_path):
    def build(text):
        (tmp_path / "main.uasm").write_text(text, encoding="utf-8")
        return Computer(firmware=tmp_path)

    return build


@pytest.mark.parametrize("path", sorted(HERE.glob("errors/*.uasm")), ids=lambda path: path.stem)
def test_the_marked_errors_are_reported_and_no_others(path):
    marks = {
        f"{path}:{number}:{mark[1]}": mark[2].split(" … ")
        for number, line in enumerate(path.read_text("utf-8").split("\n"), start=1)
        if (mark := re.search(r"; error (\d+): (.*)", line))
    }
    with pytest.raises(AssemblyError) as caught:
        Computer(load=path)
    report = re.sub(r"; error \d.*", "", str(caught.value))  # or the marks would match themselves
    _, *parts = re.split(r"(?m)^(.*:\d+:\d+): error: ", report)
    assert parts[::2] == list(marks)
    for text, phrases in zip(parts[1::2], marks.values(), strict=True):
        assert [phrase for phrase in phrases if phrase not in text] == [], text


def test_programs_give_the_marked_results():
    path = HERE / "programs/language.uasm"
    computer = Computer(load=path)
    calls = re.findall(r"; (.*) = (.*)", path.read_text("utf-8"))
    assert calls and not computer.warnings
    results = {call: computer.call(*call.split()).value for call, _ in calls}
    assert results == {call: Decimal(value) for call, value in calls}


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (".macro m\nm\n.end\nm", "nest more than 32 deep"),
        (".for k = 1, 1e99\n.end", "more than 100,000 statements"),
        (".for k = 0, 4096\nreturn\n.end", "the ROM is full"),
        (".digits 0, 1500\n" * 3, "the ROM is full"),
        (".if 1\n" * 17 + ".end\n" * 17, "nest at most 16 deep"),
        ("oops\n" * 200, "100 errors; stopped"),
        (".entry f(X)", "no microword follows"),
        ("a\n" * 100_001, ":100001:1: error: the file has more than 100,000 statements"),
        (".for k = 1, 9999\n.if 1e9999 * 1e9999\n.end\n.end", "more than 1,000,000 steps"),
        (".for k = 1, 1e99\n.float oops\n.end", r"\A[^\n]*nothing is named 'oops'(\n.*){2}\Z"),
        ('.include "gone.uasm"\nits_macro', r"\A[^\n]*no file named 'gone.uasm'.*(\n.*){2}\Z"),
        ('.rom "gone.toml"\n.float order("sin")', r"\A[^\n]*no file named.*(\n.*){2}\Z"),
        ('.include "main.uasm"', "circular include: main.uasm → main.uasm"),
        (".format 2\n$ new", r"\A[^\n]*:1:9: error: format 2 .* a newer decsim(\n.*){2}\Z"),
        (".guard 1", "from 2 to 14"),
        ('.error "\x1b[2J"', r"error: \?\[2J"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_limits(bare, text, phrase):
    with pytest.raises(AssemblyError, match=phrase):
        bare(text)


def test_a_file_that_changes_is_read_afresh(bare):
    for number in 2, 3:
        assert bare(f".entry f(X)\nload X, {number} | return").call("f", 1).value == number


def test_warnings(bare):
    assert not bare("f: call g\nhigh r1 | return\ng: multiply r1, r1 | return").warnings
    chain = "f: call g\nhigh r1 | return\ng: call h\nreturn\nh: {} | return"
    assert not bare(chain.format("multiply r1, r1")).warnings
    assert bare(chain.format("eset i0, 1") + "\nother: multiply r1, r1 | return").warnings
    [warning] = bare("f: high r1 | return").warnings
    assert ":1:4: warning: this collects a product that was never started" in warning
    [warning] = bare("f: return if zero").warnings
    assert "run past its last word" in warning


@pytest.mark.slow
def test_garbled_sources_raise_nothing_but_reports(bare):
    words = re.findall(r"\n|\S+", (HERE / "programs/language.uasm").read_text("utf-8"))
    chance, refused = random.Random(1), 0
    for _ in range(60):
        text = " ".join(chance.choice(words) if chance.random() < 0.1 else w for w in words)
        try:
            bare(text)
        except AssemblyError:
            refused += 1
    assert refused > 50


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('.include "loop"', "'loop' is a link that leads to no file"),
        ('.rom "folder"', "'folder' is a directory"),
        (".include loop", 'write "loop"'),
        ("here: return\n.rom here", 'write "here"'),
        (".include parts/more.uasm", 'write "parts/more.uasm"'),
    ],
)
def test_a_name_that_is_no_file_is_not_suggested_for_itself(bare, tmp_path, line, message):
    (tmp_path / "loop").symlink_to("loop")
    (tmp_path / "folder").mkdir()
    with pytest.raises(AssemblyError) as caught:
        bare(line)
    assert message in str(caught.value) and "did you mean" not in str(caught.value)
