"""`decsim run`: call microprograms, singly, in a formula or in a batch."""

import gc
from typing import TYPE_CHECKING

import click
from click.exceptions import Exit

from decsim.cli.command import NEGATIVE_NUMBER, command, option
from decsim.cli.console import notice, notify, show
from decsim.cli.options import JSON, REFERENCE, ComputerOptions, computer_options
from decsim.errors import DecsimError
from decsim.machine.modes import Mode

if TYPE_CHECKING:
    from decsim.computer import Computer
    from decsim.library.calls import FinishedLine

# No option has a blank, a bracket or an operator in it, so a word with one is a formula.
_NEGATIVE_FORMULA = NEGATIVE_NUMBER + r"|-(?!-).*[-+*/^(×·÷\s]"


@command("decsim run sin -0.5 --precision enhanced", _NEGATIVE_FORMULA)
@click.argument("words", nargs=-1, metavar="[FUNC ARG... | FORMULA]")
@option("--batch FILE", "A file with a call or a formula a line; - is standard input.")
@REFERENCE
@option("--encoding NAME", "dpd or bid: also show each result's IEEE 754 word.")
@JSON
@computer_options
def run(
    options: ComputerOptions,
    words: tuple[str, ...],
    batch: str | None,
    reference: str | None,
    encoding: str | None,
    json: bool,
) -> None:
    """Call a function, or run a formula: its result, error and cycles.

    FUNC is {functions}, or an entry of your own microcode.

    A FORMULA, such as "sin(0.5)^2 + cos(0.5)^2", runs as on a calculator: each operation is a call
    with its own rounding.
    """
    from decsim.lab.calculator import Calculator
    from decsim.library import calls

    if bool(words) == (batch is not None):
        raise DecsimError(
            "give either a call or a formula, as in 'decsim run sin 0.5', or --batch FILE"
        )
    computer = options.build()
    calls.check_encoding(computer, encoding)
    if batch is not None:
        raise Exit(_run_batch(computer, batch, reference, encoding, json))
    done = calls.run_line(Calculator(computer), words)
    _show_line(computer, done, reference, encoding, json)
    if isinstance(done.result, Mode):
        return
    if not json and reference is None:
        results = done.result.steps if isinstance(done.result, calls.Calculation) else [done.result]
        if text := calls.paper_accuracy_notice(computer, results):
            notice(text)
    raise Exit(int(done.result.failed))


def _run_batch(
    computer: "Computer", path: str, reference: str | None, encoding: str | None, json: bool
) -> int:
    """Answer the lines at hand together, before waiting for more. Returns the exit status."""
    from decsim.computer import Result
    from decsim.lab.calculator import Calculator
    from decsim.library import calls
    from decsim.text.files import display_name, read_lines
    from decsim.views.run import call_json_line
    from decsim.views.serialize import to_json

    pocket, file = Calculator(computer), display_name(path)
    bare_json = json and reference is None and encoding is None
    at_hand: list[str] = []
    unwritten: list[str] = []  # answers to plain calls, which go out in one write
    status, line, empty = 0, 0, True

    def write() -> None:
        if unwritten:
            show("\n".join(unwritten))
            unwritten.clear()

    def answer() -> None:
        nonlocal status, line, empty
        lines, at_hand[:] = at_hand[:], []
        for done in calls.batch(pocket, lines):
            line += 1
            if done is None:
                continue
            empty = False
            if bare_json and not isinstance(done, DecsimError):
                result, name, notices = done
                if isinstance(result, Result) and not (name or notices):
                    unwritten.append(call_json_line(result))
                    continue
            write()
            try:
                if isinstance(done, DecsimError):
                    raise done
                _show_line(computer, done, reference, encoding, json, f"{file}:{line}")
            except DecsimError as error:
                status = 1
                if json:
                    show(to_json({"line": line, "error": str(error)}))
                else:
                    notify(f"{file}:{line}: error: {error}")
        write()

    # The lines at hand would outlive each young collection, and bring on full ones for nothing.
    thresholds = gc.get_threshold()
    gc.set_threshold(50_000)
    try:
        for text in read_lines(path, before_waiting=answer):
            at_hand.append(text)
    finally:  # also the lines before one that is not text
        gc.set_threshold(*thresholds)
        answer()
    if empty:
        notice(f"{file} has no calls")
    return status


def _show_line(
    computer: "Computer",
    done: "FinishedLine",
    reference: str | None,
    encoding: str | None,
    json: bool,
    place: str | None = None,
) -> None:
    """A line of a batch has a `place`. It and JSON show the error only against a `reference`."""
    from decsim.library.calls import Calculation, judge_all
    from decsim.views import run as view
    from decsim.views.serialize import to_json

    result, machine = done.result, computer.description
    for text in done.notices:
        notice(text, place or "decsim")
    data: dict[str, object]
    if isinstance(result, Mode):
        data, text = {"mode": result._asdict()}, f"mode {result}"
    elif not isinstance(result, Calculation):
        is_judged = reference is not None or not (json or place)
        verdicts = judge_all(computer, result, reference) if is_judged else []
        if json:
            data = view.call_json(result, *verdicts[:1])
        elif place and not verdicts:
            text = view.call_line(result, machine)
        else:
            text = view.call_report(result, verdicts, machine)
    elif reference is not None:
        raise DecsimError("--reference is for a call; a formula is judged against its exact value")
    elif json:
        data = view.formula_json(result)
        if result.stopped:
            notice(result.stopped, place or "decsim")
    else:
        text = view.formula_line(result, machine) if place else result.to_text()
    if encoding and not isinstance(result, Mode):
        words = view.encoded(result.values, machine, encoding)
        if json:
            data["encoded"] = words
        else:
            text = view.with_words(text, words)
    if json:
        show(to_json({**data, "name": done.name} if done.name else data))
    else:
        show(f"{done.name} = {text}" if done.name else text)
