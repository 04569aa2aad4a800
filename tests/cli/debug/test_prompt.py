"""The prompt, through a real pseudo-terminal and a terminal emulator."""

import os
import re
import sys
import time

import pexpect
import pyte
import pytest
from prompt_toolkit.document import Document

from decsim import Computer
from decsim.cli.debug.prompt import CommandCompleter
from decsim.lab.debug.session import DebugSession

SPIN = ".entry spin(X)\n.again: eadd i6, i6, 1 | goto .again ; [red]for ever[/red]\n"


class Terminal:
    def __init__(self, directory, *args):
        self.screen = pyte.Screen(80, 24)
        self._stream = pyte.Stream(self.screen)
        environment = os.environ | {"TERM": "xterm", "XDG_STATE_HOME": str(directory)}
        for name in ("NO_COLOR", "COLUMNS", "LINES"):
            environment.pop(name, None)
        self.child = pexpect.spawn(
            sys.executable,
            ["-m", "decsim", "debug", *args],
            cwd=directory,
            env=environment,
            encoding="utf-8",
            dimensions=(24, 80),
        )
        self.screen.write_process_input = self.child.send
        self.shows("")

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display).rstrip()

    def shows(self, pattern, last="(decsim)"):
        """Wait until the screen has the pattern, and ends with `last`."""
        deadline = time.monotonic() + 30
        while not (re.search(pattern, self.text) and self.text.endswith(last)):
            assert time.monotonic() < deadline, self.text
            try:
                self._stream.feed(self.child.read_nonblocking(65536, 0.05))
            except pexpect.TIMEOUT:
                continue

    def enter(self, keys, pattern):
        self.child.send(keys + "\r")
        self.shows(pattern)

    def status(self):
        self.child.expect(pexpect.EOF)
        return self.child.wait()


@pytest.fixture
def terminal(tmp_path):
    opened = []

    def open_terminal(*args):
        opened.append(Terminal(tmp_path, *args))
        return opened[-1]

    yield open_terminal
    for each in opened:
        each.child.close(force=True)


@pytest.mark.slow
def test_a_conversation_and_its_history(terminal):
    term = terminal()
    term.enter("sqr\t 16", r"sqrt 16 = 4")
    term.enter("contnue", "did you mean 'continue'")
    term.enter("start add 0.5 0.25", "cycle 0")
    term.enter("clock", r"cycle 1 \(\+1\)")
    term.enter("", r"cycle 2 \(\+1\)")
    term.child.sendeof()
    term.shows("would be lost")
    term.enter("print 6 * 7", "= 42")
    term.child.send("quit\r")
    assert term.status() == 0

    term = terminal()
    term.enter("\x1b[A\x1b[A", "= 42")
    term.child.sendeof()
    assert term.status() == 0


@pytest.mark.slow
def test_a_stop_fits_the_screen_and_marks_changed_digits(terminal):
    term = terminal("sin", "0.5")
    term.enter("until block.last", r"(?s)── cycle [1-9].*parallel.uasm.*› block")
    term.enter("set r11 = 0.123", "r11 = 0.123")
    term.enter("exec put r11, 2, 7", r"0\.173")
    row = max(k for k, line in enumerate(term.screen.display) if "+0.173" in line)
    assert [cell.data for cell in term.screen.buffer[row].values() if cell.underscore] == ["7"]


@pytest.mark.slow
def test_ctrl_c_stops_a_runaway_and_keeps_the_state(terminal, tmp_path):
    (tmp_path / "spin.uasm").write_text(SPIN)
    term = terminal("--load", "spin.uasm", "--max-cycles", "1000000000")
    term.child.send("half a line\x03")
    term.shows("half a line")
    term.child.send("spin 0.5\r")
    term.shows("", last="spin 0.5")
    time.sleep(0.5)
    term.child.sendintr()
    term.shows(r"cycle [1-9].*interrupted")
    assert "; [red]for ever[/red]" in term.text
    term.enter("print X", r"X = 0\.5")
    term.enter("back", r"\(-1\)")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("cont", "continue"),
        ("start atanh a", "ans"),
        ("run sq", "sqrt"),
        ("b block.la", "block.last"),
        ("back until f_sq", "f_sqrt"),
        ("print 1+stic", "sticky"),
        ("exec add Z, X, Y | ead", "eadd"),
        ("scheme ho", "horner"),
    ],
)
def test_completion(typed, offered):
    completer = CommandCompleter(DebugSession(Computer()))
    assert offered in [each.text for each in completer.get_completions(Document(typed), None)]
