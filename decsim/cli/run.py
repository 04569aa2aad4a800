"""`decsim run`: call microprograms."""

from typing import TYPE_CHECKING

import click
from click.exceptions import Exit

from decsim.cli.command import command, option
from decsim.cli.console import notice, notify, show
from decsim.cli.options import JSON, REFERENCE, ComputerOptions, computer_options
from decsim.errors import DecsimError

if TYPE_CHECKING:
    from decsim.computer import Computer
    from decsim.library.calls import FinishedCall


@command("decsim run sin -0.5 --precision enhanced")
@click.argument("words", nargs=-1, metavar="[FUNC ARG...]")
@option("--batch FILE", "A file with a call a line; - is standard input.")
@REFERENCE
@JSON
@computer_options
def run(
    options: ComputerOptions,
    words: tuple[str, ...],
    batch: str | None,
    reference: str | None,
    json: bool,
) -> None:
    """Call a function: its result, its error and its cycles.

    FUNC is {functions}, or an entry of your own microcode.
    """
    from decsim.library import calls
    from decsim.text.files import display_name, read_lines
    from decsim.views.serialize import to_json

    if bool(words) == (batch is not None):
        raise DecsimError("give either a call, as in 'decsim run sin 0.5', or --batch FILE")
    computer = options.build()
    if batch is None:
        done = calls.call(computer, words)
        _show_call(computer, done, reference, json)
        raise Exit(int(done.result.value is None))

    status, line = 0, 0
    for line, outcome in calls.batch(computer, read_lines(batch)):
        place = f"{display_name(batch)}:{line}"
        try:
            if isinstance(outcome, DecsimError):
                raise outcome
            _show_call(computer, outcome, reference, json, place)
        except DecsimError as error:
            status = 1
            if json:
                show(to_json({"line": line, "error": str(error)}))
            else:
                notify(f"{place}: error: {error}")
    if not line:
        notice(f"{display_name(batch)} has no calls")
    raise Exit(status)


def _show_call(
    computer: "Computer",
    done: "FinishedCall",
    reference: str | None,
    json: bool,
    place: str | None = None,
) -> None:
    """A line of a batch has a `place`. It and JSON show the error only against a `reference`."""
    from decsim.library.calls import judge
    from decsim.views.run import call_json, call_line, call_report
    from decsim.views.serialize import to_json

    for text in done.notices:
        notice(text, place or "decsim")
    result, digits, verdict = done.result, computer.description.digits, None
    if reference is not None or (not json and not place and computer.record(result.function)):
        verdict = judge(computer, result, reference)
    if json:
        show(to_json(call_json(result, verdict)))
    elif place and not verdict:
        show(call_line(result, digits))
    else:
        show(call_report(result, verdict, digits))
