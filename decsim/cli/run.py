"""`decsim run`: call microprograms."""

from typing import TYPE_CHECKING

import click
from click.exceptions import Exit

from decsim.cli.command import command, option
from decsim.cli.console import notify, show
from decsim.cli.options import JSON, ComputerOptions, computer_options
from decsim.cli.rounding import notice_rounded
from decsim.errors import DecsimError

if TYPE_CHECKING:
    from decsim.computer import Computer


@command("decsim run sin -0.5 --precision enhanced")
@click.argument("words", nargs=-1, metavar="[FUNC ARG...]")
@option("--batch FILE", "A file with a call a line; - is standard input.")
@JSON
@computer_options
def run(options: ComputerOptions, words: tuple[str, ...], batch: str | None, json: bool) -> None:
    """Call a function: its result, its error and its cycles.

    FUNC is add, sub, mul, div, cmp, sqrt, log10, ln, exp10, exp, pow, sin, cos, tan, asin, acos,
    atan, sinh, cosh, tanh, asinh, acosh, atanh, or an entry of your own microcode.
    """
    if words and batch is None:
        succeeded = _single(options.build(), words, json)
    elif batch is not None and not words:
        succeeded = _batch(options.build(), batch, json)
    else:
        raise DecsimError("give either a call, as in 'decsim run sin 0.5', or --batch FILE")
    if not succeeded:
        raise Exit(1)


def _single(computer: "Computer", words: tuple[str, ...], json: bool) -> bool:
    from decsim.lab.accuracy.verdict import can_judge, judge
    from decsim.lab.calls import call
    from decsim.views.notation import to_json
    from decsim.views.run import call_json, call_report

    done = call(computer, words)
    notice_rounded(computer, (text for text, _ in done.rounded))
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
            notice_rounded(computer, (text for text, _ in done.rounded), f"{name}:{line}")
            show(to_json(call_json(done.result)) if json else call_line(done.result, digits))
    return succeeded
