"""`decsim compile`: turn a formula into verified microcode."""

from typing import Any

import click

import decsim
from decsim.cli import options as shared
from decsim.cli.command import NEGATIVE_NUMBER, command, integer, option
from decsim.cli.console import show_report, time_bar
from decsim.cli.options import ComputerOptions

_METHOD = "The method"
_NEGATIVE_FORMULA = rf"{NEGATIVE_NUMBER}|-[xy]\b|-(?!o)\w+\s*[-+*/^]"  # such as -x^2


@command('decsim compile "erf(x)" --name erf --firmware precise -o erf.uasm', _NEGATIVE_FORMULA)
@click.argument("formula", metavar="EXPR")
@option("--name NAME", "The function's name in what is written.", shared.REPORT, required=True)
@shared.INTERVAL
@shared.RANGES
@shared.MAX_ULP
@option("--max-abs E", "An absolute error that passes, however many ulps.", shared.JUDGING)
@integer("--max-constants N", "The most constants to add; fewer cost cycles.", _METHOD)
@option("--route NAME", "composition, rewriting, approximation or mixed.", _METHOD)
@option("--time-limit SECONDS", "Give up after so long; by default 55.", _METHOD, type=float)
@shared.output_option("FILE", "Write the microcode, for --load.")
@shared.JSON
@shared.PLOT
@shared.computer_options
def compile(options: ComputerOptions, formula: str, json: bool, **choices: Any) -> None:
    """Turn a formula into microcode, and prove its error.

    EXPR is a formula such as "1/(1 + exp(-x))", in x and y, or in up to seven variables that each
    have a --range. It is composed from the firmware's routines, rewritten, or approximated piece by
    piece, whichever is fastest within --max-ulp: by default 0.51, or 1.01 with directed rounding.
    If none passes, nothing is written. An end that is not given is open, and outside the interval
    the function raises invalid.
    """
    computer = options.build()
    with time_bar() as progress:
        report = decsim.compile(computer, formula, progress=progress, **choices)
    show_report(report, json)
