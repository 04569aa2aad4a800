import os
import re
import signal
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import click
import pytest

from decsim.cli.app import app
from decsim.cli.console import TimeLeft

DECSIM = [sys.executable, "-m", "decsim"]
# Added to an example, to keep the test short.
LIGHTER = {
    "profile": "--count 2 --scheme parallel --engine reference",
    "sweep": "--count 20",
    "bound": "--count 8",
    "explore": "--count 1 --scheme jacobi --engine reference --jobs 1",
    "debug": f"--script {os.devnull}",
}


def test_version(decsim):
    assert re.fullmatch(r"decsim \d+\.\d+\.\d+\n", decsim("--version").out)


WORKBENCH = [pytest.mark.workbench, pytest.mark.needs("node", "npm")]
EXAMPLES = [
    pytest.param(name, marks=WORKBENCH if name == "workbench" else pytest.mark.slow)
    for name in ("", *app.commands)
]


@pytest.mark.parametrize("command", EXAMPLES)
def test_help_fits_the_page_and_its_example_works(decsim, command):
    Path("square.uasm").write_text(".entry square(X)\nfmul X, X, X\ngoto round\n")
    Path("square.test").write_text("square 2 -> 4\n")
    text = decsim(f"{command} --help").out
    assert max(map(len, text.splitlines())) <= 80
    example = re.search(rf"Example:\n +decsim ({command}.*)", text)[1]
    status, out, _ = decsim(f"{example} {LIGHTER.get(command, '')}")
    assert status == 0 and out
    assert max(map(len, out.splitlines())) <= 80
    for written in re.findall(r"(?:-o|--plot) (\S+)", example):
        assert Path(written).exists()


def test_an_option_reads_the_same_in_every_command():
    readings = defaultdict(set)
    for command in app.commands.values():
        for option in command.params:
            if isinstance(option, click.Option):
                text = re.sub(r"by default \d+", "", option.help)
                readings[option.opts[-1]].add((option.metavar, text))
    # What is written differs by command, and `fit` has schemes for a host's source code.
    # Its --digits are those of its own working, as it builds no computer.
    differing = {name for name, found in readings.items() if len(found) > 1}
    assert differing == {"--output", "--scheme", "--digits"}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sweeep", "unknown command 'sweeep'; did you mean 'sweep'?"),
        ("sin 0.5", "as in 'decsim run sin 0.5'"),
        ("run sin 1 --jsn", "unknown option '--jsn'; did you mean '--json'?"),
        ("run sin 1 --summator-digits 1", "--set summator_digits=VALUE"),
        ("sweep --count many", "'many' is not a whole number"),
        ("asm --export copy -o rom.hex", "--export and --output cannot go together"),
        ("asm my.uasm --export copy", "cannot add my.uasm"),
        ("fit x --from 0 --to 1 --num 1 --den 0 --points 0,,1", "--points has an empty place"),
    ],
)
def test_wrong_usage(decsim, line, message):
    status, out, err = decsim(line)
    assert (status, out) == (2, "")
    assert err.startswith("decsim: error: ") and message in err


@pytest.mark.parametrize(
    "line",
    [
        "asm mine -o ./mine",
        "profile sin --baseline mine --flame mine",
        "trace sin 1 --load mine -o mine",
        "sweep sin --args mine --checkpoint mine",
    ],
)
def test_an_output_never_replaces_an_input(decsim, line):
    Path("mine").write_text("; my work")
    status, _, err = decsim(line)
    assert status == 2 and "mine is named twice" in err
    assert Path("mine").read_text() == "; my work"


def test_a_count_may_have_an_exponent(decsim):
    assert "at 20 arguments" in decsim("sweep sin --count 2e1 --engine reference").out


def test_starting_imports_no_heavy_library():
    script = "import sys, decsim.cli.app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"mpmath", "numpy", "rich"} & set(loaded)


@pytest.mark.parametrize("line", ["--help", "run add 1 2 --json"])
def test_a_closed_pipe_ends_quietly(line):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*DECSIM, *line.split()], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_ctrl_c_ends_quietly():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [*DECSIM, "run", "--batch", "-"],
        text=True,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    ) as batch:
        print("add 1 2", file=batch.stdin, flush=True)
        assert batch.stdout.readline().startswith("add 1 2 = 3")
        batch.send_signal(signal.SIGINT)
        assert (batch.wait(30), batch.stderr.read()) == (130, "")


def test_time_left_ignores_an_earlier_run_a_slow_start_and_a_burst():
    estimate = TimeLeft()
    reports = [(450, 1.0), (500, 10.0), (520, 10.001), (540, 12.0)]
    assert [estimate.update(done, 1000, now) for done, now in reports] == [None, None, None, 23]
