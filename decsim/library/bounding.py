"""`bound`: how slow a call can be. Keywords are the command's options."""

from functools import partial

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.host.typecheck import checked
from decsim.library import reports
from decsim.library.options import Progress, quiet

MAX_COUNT = 10**7


@checked
def bound(
    computer: Computer,
    *functions: str,
    count: int | None = None,
    seed: int = 0,
    path: bool = False,
    progress: Progress = None,
) -> reports.BoundReport:
    """Bound the clocks of some functions, and search for the slowest call of each.

    By default they are the entries of the loaded files, or else all the firmware's. With `path`,
    the text has each line of the longest paths.
    """
    from decsim.lab.bound.worst_case import worst_case
    from decsim.views.bound import bound_csv, bound_json, bound_report

    if count is not None and not 1 <= count <= MAX_COUNT:
        raise DecsimError(f"the count must be from 1 to {MAX_COUNT:,}, not {count}")
    if seed < 0:
        raise DecsimError(f"the seed cannot be negative, as {seed} is")
    names = [*dict.fromkeys(map(computer.resolve, functions))]
    names = names or computer.loaded_functions or [*computer.functions]
    if not names:
        raise DecsimError("there is no function to bound")
    found = []
    for name in names:
        found.append(worst_case(computer, name, count, seed))
        (progress or quiet)(len(found), len(names))
    return reports.BoundReport.of(
        bound_json(found),
        text=partial(bound_report, computer, found, path),
        csv=partial(bound_csv, found),
    )
