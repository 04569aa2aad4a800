"""`decsim run`: call microprograms."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from decsim.cli.console import notify, show
from decsim.cli.options import ComputerOptions, Json
from decsim.errors import DecsimError

if TYPE_CHECKING:
    from decsim.computer import Computer
    from decsim.lab.calls import Call


def run(
    options: ComputerOptions,
    words: Annotated[
        list[str] | None, Argument(metavar="FUNC ARG", help="A function and its arguments.")
    ] = None,
    batch: Annotated[
        str | None,
        Option("--batch", metavar="FILE", help="A file with a call a line; - is standard input."),
    ] = None,
    json: Json = False,
) -> None:
    """Call a function: its result, the true value, the error and the cycles.

    Example: decsim run sin -0.5 --precision enhanced
    """
    if words and batch is None:
        succeeded = _single(options.build(), words, json)
    elif batch is not None and not words:
        succeeded = _batch(options.build(), batch, json)
    else:
        raise DecsimError("give either a call, as in 'decsim run sin 0.5', or --batch FILE")
    if not succeeded:
        raise Exit(1)


def _single(computer: "Computer", words: list[str], json: bool) -> bool:
    from decsim.lab.accuracy import can_judge, judge
    from decsim.lab.calls import call
    from decsim.views.notation import to_json
    from decsim.views.run import call_json, call_report

    done = call(computer, words)
    _notify_rounding(computer, done, "decsim")
    result = done.result
    if json:
        show(to_json(call_json(result)))
    else:
        verdict = judge(computer, result) if can_judge(computer, result.function) else None
        show(call_report(result, verdict, computer.description.digits))
    return result.value is not None


def _batch(computer: "Computer", path: str, json: bool) -> bool:
    from decsim.lab.calls import batch
    from decsim.text.files import display_name, read_lines
    from decsim.views.notation import to_json
    from decsim.views.run import call_json, call_line

    name, digits = display_name(path), computer.description.digits
    succeeded = True
    for line, done in batch(computer, read_lines(path)):
        if isinstance(done, DecsimError):
            succeeded = False
            if json:
                show(to_json({"line": line, "error": str(done)}))
            else:
                notify(f"{name}:{line}: error: {done}")
        else:
            _notify_rounding(computer, done, f"{name}:{line}")
            show(to_json(call_json(done.result)) if json else call_line(done.result, digits))
    return succeeded


def _notify_rounding(computer: "Computer", done: "Call", place: str) -> None:
    digits = computer.description.digits
    for written, used in done.rounded:
        notify(f"{place}: notice: {written} was rounded to {digits} digits: {used}")
