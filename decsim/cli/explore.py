"""`decsim explore`: compare the designs of a grid."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from decsim.cli import options as shared
from decsim.cli.command import command, option
from decsim.cli.console import notice, notify, progress_bar, show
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
    reference: str | None,
    jobs: int | None,
    json: bool,
    csv: bool,
    output: str | None,
    **choices: Any,
) -> None:
    """Compare cycles, error and ROM size over a grid of designs.

    By default the paper's six functions are measured, on every firmware with both multipliers.
    Every scheme takes part, unless --scheme names one. A design that does not pass --max-rel
    cannot win.
    """
    from decsim.host.pool import cores
    from decsim.lab import explore as lab
    from decsim.lab.appendix import PAPER_FUNCTIONS
    from decsim.text.files import write_text
    from decsim.views.explore.data import explore_csv, explore_json
    from decsim.views.explore.page import explore_page
    from decsim.views.explore.report import explore_report
    from decsim.views.explore.wording import left_out
    from decsim.views.notation import to_json

    exclusive(json=json, csv=csv)
    if reference is not None and len(functions) != 1:
        raise DecsimError("--reference needs the name of the one function that it judges")
    if output is not None and Path(output).suffix.lower() not in (".html", ".htm"):
        raise DecsimError(f"cannot write a page to {output}: its name must end in .html")
    with progress_bar("explore") as progress:
        found = lab.explore(
            functions or PAPER_FUNCTIONS,
            _axes(vary),
            reference=reference,
            jobs=cores() if jobs is None else jobs,
            progress=progress,
            **choices,
            **options.given(),
        )
    for warning in found.warnings:
        notify(warning)
    for reason in left_out(found):
        notice(reason)
    if json:
        show(to_json(explore_json(found)))
    else:
        show(explore_csv(found) if csv else explore_report(found))
    if output is not None:
        write_text(output, explore_page(found))


def _axes(words: Iterable[str]) -> dict[str, str | None]:
    axes: dict[str, str | None] = {}
    for word in words:
        key, equals, values = word.partition("=")
        if key in axes:
            raise DecsimError(f"{key} is varied twice; give its values together, as {key}=A,B")
        axes[key] = values if equals else None
    return axes
