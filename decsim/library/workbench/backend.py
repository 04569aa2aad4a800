"""Answers the workbench's requests, which web/src/protocol.ts states. It runs in the browser.

A request carries all that it needs. The visitor's files are laid out in a directory of their own,
which is the working one meanwhile, so that messages name them as the page does.
"""

import json
import re
import shutil
import warnings
from collections.abc import Callable, Mapping
from contextlib import chdir
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import decsim
from decsim.asm.diagnostics import AssemblyError
from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.lab.calculator import COMMENT, Calculator
from decsim.library import calls
from decsim.machine.modes import Mode
from decsim.machine.number import Number
from decsim.machine.outcome import Kept
from decsim.text.decimal_context import in_own_context
from decsim.views import workbench as view
from decsim.views.serialize import plain

Request = Mapping[str, Any]

MAX_SWEEP = 5_000
_USUAL = {"firmware": "paper", "scheme": "parallel", "precision": "ordinary", "angle": "rad"}
_FILE_NAME = re.compile(r"(?:[^./\\\0][^/\\\0]{0,99}/){0,8}[^./\\\0][^/\\\0]{0,99}")


@in_own_context
def answer(request: str) -> str:
    """A `Reply` to a request. Both are JSON."""
    asked = json.loads(request)
    try:
        with chdir(_directory_of(tuple(sorted(asked["files"].items())))):
            reply = {"answer": _ANSWERS[asked["kind"]](asked)}
    except DecsimError as error:
        places = error.diagnostics if isinstance(error, AssemblyError) else ()
        reply = {"refusal": {"message": str(error), "diagnostics": view.diagnostics(places)}}
    return json.dumps(plain(reply), default=float)


@cache
def _scratch() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="decsim-")


@lru_cache(maxsize=1)
def _directory_of(files: tuple[tuple[str, str], ...]) -> Path:
    for name, _ in files:
        if not _FILE_NAME.fullmatch(name):
            raise DecsimError(f"{name!r} cannot name a file; use a name such as square.uasm")
    root = Path(_scratch().name, str(_directory_of.cache_info().misses))
    root.mkdir()
    for name, text in files:
        try:
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(text.encode("utf-8", "replace"))
        except OSError:
            raise DecsimError(f"{name!r} cannot name a file beside the others") from None
    for old in {*root.parent.iterdir()} - {root}:
        shutil.rmtree(old)
    return root


def _options(asked: Request) -> dict[str, Any]:
    """Those that are not the default, so that a test file can choose the others."""
    chosen = ((key, asked["computer"].get(key)) for key in (*_USUAL, "settings", "load"))
    given = {key: value for key, value in chosen if value and value != _USUAL.get(key)}
    return given | {"engine": "reference"}


def _computer(asked: Request) -> Computer:
    options = _options(asked)
    return _built(json.dumps([options, asked["files"] if "load" in options else {}]))


@lru_cache(maxsize=8)
def _built(options_and_files: str) -> Computer:
    return Computer(**json.loads(options_and_files)[0])


def _calculator(asked: Request) -> Calculator:
    """It goes on from the request's session, if that is one of a machine with the same state."""
    pocket = Calculator(computer := _computer(asked))
    if token := asked.get("session"):
        shape, words, modes, named = json.loads(token)
        if shape == _shape(computer):
            numbers = (Number.unpack(int(word), computer.description.length) for word in words)
            pocket.session.memory.kept = Kept(tuple(numbers), tuple(modes))
        pocket.variables = {name: text and Decimal(text) for name, text in named.items()}
    return pocket


def _token(pocket: Calculator) -> str:
    words, modes = pocket.session.memory.kept
    named = {name: None if x is None else str(x) for name, x in pocket.variables.items()}
    return json.dumps([_shape(pocket.computer), [str(w.packed) for w in words], modes, named])


def _shape(computer: Computer) -> str:
    image = computer.image
    return repr((image.description.length, [*image.state_labels.values()], image.dynamic))


def _line(asked: Request) -> str:
    return COMMENT.sub("", asked["line"]).strip()


def _assemble(asked: Request) -> object:
    return view.assembled(_computer(asked), asked["files"])


def _calculate(asked: Request) -> object:
    pocket = _calculator(asked)
    result, _, notices = calls.run_line(pocket, _line(asked))
    computer, judged = pocket.computer, asked["judge"]
    if isinstance(result, Mode):
        shown = view.mode_set(result)
    elif isinstance(result, calls.Calculation):
        shown = view.formula(result, result.judge() if judged else None)
    else:
        shown = view.call(
            computer, result, calls.judge_all(computer, result, None) if judged else []
        )
    return shown | view.kept(pocket.session) | {"notices": notices, "session": _token(pocket)}


def _trace(asked: Request) -> object:
    from decsim.lab.trace import trace
    from decsim.views.trace.page import trace_data

    traces = []
    for scheme in (_computer(asked).schemes and asked.get("schemes")) or [None]:
        chosen = asked["computer"] | ({"scheme": scheme} if scheme else {})
        pocket = _calculator({**asked, "computer": chosen})
        traces.append(trace(pocket.computer, _line(asked), calculator=pocket, cut=True))
    return trace_data(traces)


def _test(asked: Request) -> object:
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always", decsim.Notice)
        report = decsim.test(asked["tests"], **_options(asked))
    text = "\n".join([*(f"notice: {each.message}" for each in notices), report.to_text()])
    return view.tested(report, report.render("summary"), text)


def _bound(asked: Request) -> object:
    report = decsim.bound(_computer(asked), asked["function"])
    return report.rows[0] | {"text": report.to_text()}


def _sweep(asked: Request) -> object:
    from decsim.lab.sampling import Sampling
    from decsim.lab.sweep.arrays import error_arrays
    from decsim.lab.sweep.run import judged_plans

    if not 1 <= (count := asked["count"]) <= MAX_SWEEP:
        raise DecsimError(f"a sweep here takes from 1 to {MAX_SWEEP:,} calls, not {count}")
    computer = _computer(asked)
    sampling = Sampling(low=asked.get("low") or None, high=asked.get("high") or None, count=count)
    plan = judged_plans(computer, [asked["function"]], sampling)[0]
    return view.swept(computer, plan.function, error_arrays(computer, plan))


_ANSWERS: dict[str, Callable[[Request], object]] = {
    "assemble": _assemble,
    "calculate": _calculate,
    "trace": _trace,
    "test": _test,
    "bound": _bound,
    "sweep": _sweep,
}
