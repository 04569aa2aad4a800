"""`decsim paper`: try the paper's claims."""

from typing import Annotated

from typer import Argument, Option

from decsim.cli.console import progress_bar, show
from decsim.cli.options import Json, key_values


def paper(
    topics: Annotated[
        list[str] | None,
        Argument(
            metavar="TOPIC",
            help="By default all of: errors, rounded, table1, table2, table3, table4, "
            "autocorrection, methods, parallel, jacobi, jacobi-fixed, floating, tan.",
        ),
    ] = None,
    brief: Annotated[
        bool, Option("--brief", help="Show only the score, and the claims that do not hold.")
    ] = False,
    machine: Annotated[
        str | None, Option("--machine", metavar="FILE", help="A machine description in TOML.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="One key of the machine. Repeatable."),
    ] = None,
    count: Annotated[
        int | None,
        Option("--count", metavar="N", help="Arguments for each figure; by default 4000."),
    ] = None,
    json: Json = False,
) -> None:
    """Set the paper's claims beside what is measured, and say which hold.

    Example: decsim paper jacobi floating --set divider=digit
    """
    from decsim.lab.paper import check
    from decsim.lab.paper.bench import DEFAULT_COUNT
    from decsim.views.notation import to_json
    from decsim.views.paper import paper_json, paper_report

    with progress_bar("paper") as progress:
        found = check(
            *topics or (),
            machine=machine,
            settings=key_values(settings or (), "--set", "divider=digit"),
            count=DEFAULT_COUNT if count is None else count,
            progress=progress,
        )
    show(to_json(paper_json(found)) if json else paper_report(found, brief=brief))
