"""`paper`: the paper's claims, measured."""

from functools import partial

from decsim.computer import File
from decsim.host.typecheck import checked
from decsim.library import reports
from decsim.library.options import (
    Progress,
    Settings,
    quiet,
)


@checked
def paper(
    *topics: str,
    machine: File | None = None,
    settings: Settings = None,
    count: int | None = None,
    progress: Progress = None,
) -> reports.PaperReport:
    """Try the paper's claims on some topics, or on all."""
    from decsim.lab.paper.appendix import DEFAULT_COUNT
    from decsim.lab.paper.topics import check
    from decsim.views.paper import paper_json, paper_report

    count = DEFAULT_COUNT if count is None else count
    found = check(
        *topics, machine=machine, settings=settings, count=count, progress=progress or quiet
    )
    return reports.PaperReport.of(paper_json(found), text=partial(paper_report, found))
