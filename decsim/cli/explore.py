"""`decsim explore`: compare the designs of a grid."""

from collections.abc import Iterable
from typing import Any

import decsim
from decsim.cli import options as shared
from decsim.cli.command import command, option
from decsim.cli.console import notify, progress_bar, show_report
from decsim.cli.options import ComputerOptions, exclusive
from decsim.errors import DecsimError


@command("decsim explore sin --vary divider --vary digits=8,12 -o grid.html")
@shared.FUNCTIONS
@option(
    "--vary KEY=A,B",
    "A machine key, firmware, precision or scheme, and its values: "
    "digits=8,12 or digits=7..10, or divider for all.",
    "The grid",
    multiple=True,
)
@shared.INTERVAL
@shared.count_option(1000)
@shared.SEED
@shared.REFERENCE
@shared.MAX_REL
@shared.JOBS
@shared.SYNTH
@shared.JSON
@shared.CSV
@shared.output_option("FILE", "Also write a .html page with plots.")
@shared.computer_options
def explore(
    options: ComputerOptions,
    functions: tuple[str, ...],
    vary: tuple[str, ...],
    json: bool,
    csv: bool,
    output: str | None,
    **choices: Any,
) -> None:
    """Compare cycles, error and ROM size over a grid of designs.

    By default the paper's six functions are measured, on every firmware with each multiplier.
    Every scheme takes part, unless --scheme names one. A design that does not pass --max-rel
    cannot win.
    """
    from decsim.library.output_paths import check_outputs

    exclusive(json=json, csv=csv)
    if choices["reference"] is not None and len(functions) > 1:
        raise DecsimError("--reference needs the name of the one function that it judges")
    check_outputs([], page=output)
    with progress_bar("explore") as progress:
        report = decsim.explore(
            *functions, vary=_axes(vary), progress=progress, **choices, **options.given()
        )
    for warning in report.warnings:
        notify(warning)
    show_report(report, json, csv)
    report.save(page=output)


def _axes(words: Iterable[str]) -> dict[str, str | None]:
    axes: dict[str, str | None] = {}
    for word in words:
        key, equals, values = word.partition("=")
        if key in axes:
            raise DecsimError(f"{key} is varied twice; give its values together, as {key}=A,B")
        axes[key] = values if equals else None
    return axes
