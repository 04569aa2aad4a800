"""Bounds on clocks, as text, JSON and CSV."""

from collections import Counter
from collections.abc import Sequence
from textwrap import shorten

from decsim.computer import Computer
from decsim.lab.bound.worst_case import WorstCase
from decsim.machine.numbers.operands import spelled
from decsim.text.notation import wrapped
from decsim.views.computer import design
from decsim.views.document import joined, table
from decsim.views.serialize import to_csv

NO_BOUND = "no bound"


def bound_text(clocks: int | None) -> str:
    return NO_BOUND if clocks is None else f"{clocks:,}"


def bound_report(computer: Computer, cases: Sequence[WorstCase], with_lines: bool) -> str:
    """The path is shown for a single function; `with_lines` shows it in full, and for each."""
    scheme = f", scheme {computer.scheme}" * computer.uses_scheme
    rows = [
        [
            case.function,
            bound_text(case.bound),
            "-" if cycles is None else f"{cycles:,}",
            f"{case.bound / cycles:.2f}" if case.bound and cycles else "-",
            f"{case.slowest.tried:,}",
            " ".join(_args(case)),
        ]
        for case in cases
        for cycles in [case.slowest.cycles]
    ]
    headings = ["function", "bound", "worst found", "ratio", "tried", "slowest at"]
    parts = [
        f"The most clocks that a call can take\n{design(computer)}{scheme}",
        table(headings, rows, left=(0, 5)),
        *(_problem(case) for case in cases),
    ]
    for case in cases if with_lines or len(cases) == 1 else ():
        parts += [_path(case, with_lines)] if case.bound else []
    if claims := sorted({claim for case in cases if case.bound for claim in case.claims}):
        declared = [[claim.place, f"{claim.most:,}"] for claim in claims]
        parts += ["These declared counts were relied on", table(["loop", ".bound"], declared)]
    return joined(parts)


def bound_json(cases: Sequence[WorstCase]) -> dict[str, object]:
    rows = [
        {
            "function": case.function,
            "bound": case.bound,
            "slowest": case.slowest.cycles,
            "slowest_args": _args(case),
            "unbounded": case.unbounded,
            "tried": case.slowest.tried,
            "fault": case.slowest.fault,
            "relied_on": [{"place": place, "count": most} for place, most in case.claims],
            "path": [line._asdict() for line in case.path],
        }
        for case in cases
    ]
    return {"rows": rows}


def bound_csv(cases: Sequence[WorstCase]) -> str:
    return to_csv(
        [
            {
                "function": case.function,
                "bound": case.bound,
                "slowest": case.slowest.cycles,
                "slowest_call": " ".join([case.function, *_args(case)]),
                "tried": case.slowest.tried,
                "unbounded": case.unbounded,
                "fault": case.slowest.fault,
            }
            for case in cases
        ]
    )


def _args(case: WorstCase) -> list[str]:
    return [spelled(value, case.image.description) for value in case.slowest.args]


def _problem(case: WorstCase) -> str:
    lines = [f"{case.function} has {NO_BOUND}: {case.unbounded}"] * bool(case.unbounded)
    lines += [f"The search ended at a fault: {case.slowest.fault}"] * bool(case.slowest.fault)
    return "\n".join(wrapped(line, "  ") for line in lines)


def _path(case: WorstCase, with_lines: bool) -> str:
    title = f"The path that makes the bound of {case.function}, in the order of first use"
    if with_lines:
        rows = [
            [
                f"{at.runs:,}",
                f"{at.clocks:,}",
                f"{at.file}:{at.line}",
                shorten(at.text, 34, placeholder=" …"),
            ]
            for at in case.path
        ]
        return joined([title, table(["runs", "clocks", "line", ""], rows, left=(2, 3))])
    clocks, places = Counter[str](), dict[str, str]()
    for line in case.path:
        clocks[line.routine] += line.clocks
        places.setdefault(line.routine, f"{line.file}:{line.line}")
    rows = [
        [name, places[name], f"{own:,}", f"{own / clocks.total():.1%}"]
        for name, own in clocks.items()
    ]
    return joined([title, table(["routine", "entered at", "clocks", "share"], rows, left=(0, 1))])
