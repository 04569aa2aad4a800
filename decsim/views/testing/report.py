"""A test run, and the marks of many, as text."""

from collections.abc import Sequence

from decsim.lab.testing.cases import CaseResult
from decsim.lab.testing.run import SuiteRun
from decsim.text.notation import counted
from decsim.views.document import joined, table
from decsim.views.testing.coverage import coverage_line, listing
from decsim.views.testing.data import STATUSES, mark, printable


def run_report(run: SuiteRun, coverage: bool) -> str:
    totals = run.coverage.totals
    skips = [[f"{count:,}", reason] for reason, count in run.skips.items()]
    ending = [
        coverage_line(totals) if coverage or totals.words else None,
        *(f"failed: {problem}" for problem in run.problems),
        summary(run),
    ]
    return joined(
        [
            *map(failure_text, run.failures),
            listing(run.coverage) if coverage else None,
            table(["skipped", "because of"], skips, left=(1,)) if skips else None,
            joined(ending, "\n"),
        ]
    )


def summary(run: SuiteRun) -> str:
    counts = run.counts
    return ", ".join(f"{counts[s]:,} {s}" for s in STATUSES if counts[s] or s == "passed")


def failure_text(case: CaseResult) -> str:
    rows = {"due": case.due, "got": case.got, "debug": case.debug, "then": "\n".join(case.setup)}
    lines = [
        f"  {key:6} {text}".replace("\n", "\n" + " " * 9) for key, text in rows.items() if text
    ]
    return "\n".join([f"{case.file}:{case.line}: failed: {case.text}", *lines])


def marks_report(runs: Sequence[SuiteRun], coverage: bool) -> str:
    marks = [mark(run) for run in runs]
    rows = [
        [
            printable(each["submission"]),
            "passed" if each["passed"] else "failed",
            f"{each['passes']:,}/{each['cases']:,}",
            *("-" if each[key] is None else f"{each[key]:,}" for key in ("clocks", "words")),
            "-" if each["coverage"] is None else f"{each['coverage']}%",
        ]
        for each in marks
    ]
    causes = [
        printable(f"{each['submission']}: {each['cause']}") for each in marks if each["cause"]
    ]
    headings = ["submission", "verdict", "passes", "clocks", "words", "coverage"]
    return joined(
        [
            *(listing(run.coverage) for run in runs if coverage),
            table(headings, rows, left=(0, 1)),
            "\n".join(causes),
            marks_summary(runs),
        ]
    )


def marks_summary(runs: Sequence[SuiteRun]) -> str:
    return f"{sum(run.passed for run in runs):,} of {counted(len(runs), 'submission')} passed"
