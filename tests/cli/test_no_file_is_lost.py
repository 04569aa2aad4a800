"""No command writes over an input, undoes another run's work, or leaves rubbish behind."""

import json
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import decsim as library
from decsim import Computer, DecsimError, approx
from decsim.host.locks import updating
from decsim.text import writing

FIT = "--from 0 --to 1 --num 1 --den 1"


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.fixture
def sources(decsim):
    decsim("asm --export fw")
    Path("my.uasm").write_text('.include "part.json"\n.include "part.html"\n.rom "mine.svg"\n')
    Path("part.json").write_text(".entry same(X)\n return\n")
    Path("part.html").write_text("; nothing\n")
    Path("mine.svg").write_text(
        Path(__file__).parents[1].joinpath("samples/rom-1.toml").read_text()
    )
    Path("empty").touch()
    Path("other.uasm").write_text('.include "empty"\n')
    Path("link").symlink_to("fw/main.uasm")


@pytest.mark.parametrize(
    "command",
    [
        "asm --firmware fw -o fw/main.uasm",
        "asm --firmware fw -o link",
        "asm --firmware fw -o fw/arithmetic/../arithmetic/add.uasm",
        "asm my.uasm -o mine.svg",
        "trace sin 1 --load my.uasm -o part.json",
        "profile sin --count 1 --load my.uasm --plot mine.svg",
        "profile sin --count 1 --firmware fw --flame fw/block/horner.uasm",
        "sweep sin --count 1 --load other.uasm --checkpoint empty",
        "explore sin --count 1 --vary digits=8 --load my.uasm -o part.html --jobs 1",
        "compile x*x --name square --firmware fw -o fw/main.uasm",
    ],
)
@pytest.mark.slow
def test_an_input_that_was_read_indirectly_is_kept(decsim, sources, command):
    before = contents()
    status, _, err = decsim(command)
    assert status == 2 and "which is one of the inputs" in err and contents() == before


def test_the_library_keeps_inputs_too(sources):
    with pytest.raises(DecsimError, match="one of the inputs"):
        library.rom(Computer(load="my.uasm"), "part.json")


def test_two_fits_on_one_rom_are_both_kept(decsim, monkeypatch):
    fit = approx.fit

    def while_another_ends(*args, **keywords):
        monkeypatch.setattr(approx, "fit", fit)
        assert decsim(f"fit cos(x) {FIT} --rom both.toml").status == 0
        return fit(*args, **keywords)

    monkeypatch.setattr(approx, "fit", while_another_ends)
    assert decsim(f"fit exp(x) {FIT} --rom both.toml").status == 0
    text = Path("both.toml").read_text()
    assert 'name = "cos"' in text and 'name = "exp"' in text and os.listdir() == ["both.toml"]


def test_updates_take_turns(tmp_path):
    path, together = tmp_path / "count", threading.Barrier(4)
    path.write_text("0")

    def count(_):
        together.wait()
        with updating(path, wait=True):
            writing.write_text(path, str(int(path.read_text()) + 1))

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(count, range(12)))
    assert path.read_text() == "12" and os.listdir(tmp_path) == ["count"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["run.json", "link.json"])
def test_a_second_sweep_on_a_checkpoint_is_refused(decsim, name):
    Path("link.json").symlink_to("run.json")
    second = []

    def meanwhile(done, total):
        second.append(decsim(f"sweep cos --count 3 --checkpoint {name}"))

    library.sweep(Computer(), "sin", count=3, checkpoint="run.json", progress=meanwhile)
    assert second[0].status == 2 and "in use by another run" in second[0].err
    assert decsim(f"sweep cos --count 3 --checkpoint {name}").status == 0
    assert list(json.loads(Path("run.json").read_text())["sweeps"]) == ["sin", "cos"]


@pytest.mark.parametrize(("command", "writes"), [("asm --export fw", 5), ("asm -o rom.hex", 1)])
def test_a_killed_command_leaves_no_temporary_file(decsim, command, writes):
    script = f"""
import os, sys
from decsim.cli.app import main
left = iter(range({writes} - 1, -1, -1))
os.fsync = lambda file: next(left) or os._exit(9)
main(sys.argv[1:])
"""
    assert subprocess.run([sys.executable, "-c", script, *command.split()]).returncode == 9
    assert sys.platform != "linux" or not contents()
    assert decsim(command).status == 0


def test_without_unnamed_files_an_abandoned_one_is_removed_later(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    for name in ("old", "new"):
        (tmp_path / f".decsim-{name}.tmp").touch()
    os.utime(tmp_path / ".decsim-old.tmp", (0, 0))
    writing.write_text(tmp_path / "file", "text")
    assert sorted(os.listdir(tmp_path)) == [".decsim-new.tmp", "file"]


@pytest.mark.parametrize(
    "text", ["a" + ".a" * 40_000 + " = 1", "[" + "'a' . " * 40_000 + "b]", "x = {a.a.a.a.a.a = 1}"]
)
def test_a_deep_key_is_refused_before_it_is_parsed(decsim, text):
    Path("deep.toml").write_text(f"digits = 12 # a.b.c.d.e.f.g\n{text}\n")
    assert "deep.toml:2: a key is too deeply nested" in decsim("run sin 1 --machine deep.toml").err


@pytest.mark.parametrize(
    ("part", "key", "value"),
    [
        ("cycles", "count", 0),
        ("cycles", "total", 10**400),
        ("undecided", "count", 1),
        ("breaks", "count", -1),
    ],
    ids=lambda value: str(value)[:9],
)
def test_a_damaged_checkpoint_is_named(decsim, part, key, value):
    sweep = "sweep sin --count 5 --checkpoint run.json"
    decsim(sweep)
    held = json.loads(Path("run.json").read_text())
    held["sweeps"]["sin"]["tally"][part][key] = value
    Path("run.json").write_text(json.dumps(held))
    for command in sweep, "sweep --show run.json":
        status, _, err = decsim(command)
        assert status == 2 and "run.json: not the checkpoint of a sweep, or a damaged one" in err


@pytest.mark.parametrize("command", ["debug", "run --batch -", f"fit --data - {FIT}"])
def test_a_closed_standard_input_is_an_error(decsim, monkeypatch, command):
    monkeypatch.setattr(sys, "stdin", None)
    status, _, err = decsim(command)
    assert status == 2 and "cannot read standard input: it is closed" in err


def test_closed_outputs_are_no_error(decsim, monkeypatch):
    with monkeypatch.context() as closed:
        closed.setattr(sys, "stdout", None)
        closed.setattr(sys, "stderr", None)
        assert decsim("sweep sin --count 5").status == decsim("trace sin 1").status == 0


@pytest.mark.parametrize("columns", [2_000, 5_000])
def test_a_wide_table_is_read_by_its_header(decsim, columns):
    header = ",".join(f"c{n}" for n in range(columns))
    Path("wide.csv").write_text(f"{header},x,y\n{'7,' * columns}6,3\n")
    (row,) = json.loads(decsim("sweep div --args wide.csv --json").out)["rows"]
    assert row["worst"][0]["args"] == ["6", "3"]


def test_a_table_that_is_too_wide_is_called_so(decsim):
    Path("wide.csv").write_text(f"{'column,' * 20_000}x\n{'7,' * 20_000}6\n")
    assert "the table is too wide" in decsim("sweep sin --args wide.csv").err
