"""`decsim explore`: compare the designs of a grid."""

from pathlib import Path
from typing import Annotated

from typer import Option

from decsim.cli.console import notify, progress_bar, show
from decsim.cli.options import ComputerOptions, Functions, High, Json, Low, Seed
from decsim.errors import DecsimError


def explore(
    options: ComputerOptions,
    functions: Functions = None,
    vary: Annotated[
        list[str] | None,
        Option(
            "--vary",
            metavar="KEY=A,B",
            help="A machine key, firmware, precision or scheme, and its values: "
            "digits=8,12 or digits=7..10, or divider for all. Repeatable.",
        ),
    ] = None,
    low: Low = None,
    high: High = None,
    count: Annotated[
        int | None, Option("--count", metavar="N", help="Arguments a function; by default 1000.")
    ] = None,
    seed: Seed = 0,
    reference: Annotated[
        str | None, Option("--reference", metavar="EXPR", help="The true value, in x and y.")
    ] = None,
    max_rel: Annotated[
        str | None,
        Option("--max-rel", metavar="R", help="A larger relative error cannot win."),
    ] = None,
    synth: Annotated[
        bool, Option("--synth", help="Add logic cells as a cost; Yosys maps each design.")
    ] = False,
    jobs: Annotated[
        int | None, Option("--jobs", metavar="N", help="Processes; by default, one a core.")
    ] = None,
    json: Json = False,
    csv: Annotated[bool, Option("--csv", help="Report in CSV.")] = False,
    html: Annotated[
        str | None, Option("--html", "-o", metavar="FILE", help="Also write a page with plots.")
    ] = None,
) -> None:
    """Compare cycles, error and ROM size over a grid of designs.

    Every scheme takes part, unless --scheme names one.
    Without --vary, the grid is every firmware with both multipliers.

    Example: decsim explore --vary divider --vary digits=8,12 --html grid.html
    """
    from decsim.lab import explore as lab
    from decsim.lab.appendix import PAPER_FUNCTIONS
    from decsim.lab.sweep.pool import cores
    from decsim.text.files import write_text
    from decsim.views.explore.data import explore_csv, explore_json
    from decsim.views.explore.page import explore_page
    from decsim.views.explore.report import explore_report
    from decsim.views.explore.wording import left_out
    from decsim.views.notation import to_json

    if json and csv:
        raise DecsimError("--json and --csv cannot go together")
    if reference is not None and len(functions or ()) != 1:
        raise DecsimError("--reference needs the name of the one function that it judges")
    if html is not None:
        _check_page(Path(html))
    with progress_bar("explore") as progress:
        found = lab.explore(
            functions or PAPER_FUNCTIONS,
            _axes(vary or []),
            low=low,
            high=high,
            count=count,
            seed=seed,
            reference=reference,
            max_rel=max_rel,
            synth=synth,
            jobs=cores() if jobs is None else jobs,
            progress=progress,
            **options.given(),
        )
    for warning in found.warnings:
        notify(warning)
    for notice in left_out(found):
        notify(f"decsim: {notice}")
    if json:
        show(to_json(explore_json(found)))
    else:
        show(explore_csv(found) if csv else explore_report(found))
    if html is not None:
        write_text(html, explore_page(found))


def _axes(words: list[str]) -> dict[str, str | None]:
    axes: dict[str, str | None] = {}
    for word in words:
        key, equals, values = word.partition("=")
        if key in axes:
            raise DecsimError(f"{key} is varied twice; give its values together, as {key}=A,B")
        axes[key] = values if equals else None
    return axes


def _check_page(path: Path) -> None:
    """A page that cannot be written is better known before the work."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise DecsimError(f"cannot write a page to {path}: its name must end in .html")
    if not path.parent.is_dir():
        raise DecsimError(f"cannot write {path}: no such directory")
