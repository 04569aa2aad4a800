"""A test run, and the marks of many, as JSON and as CSV."""

from collections.abc import Sequence
from typing import Any

from decsim.lab.testing.coverage import Coverage, CoverageTotals, CoveredFile, CoveredWord
from decsim.lab.testing.run import SuiteRun
from decsim.views.serialize import to_csv

STATUSES = ("passed", "failed", "skipped")


def run_json(run: SuiteRun) -> dict[str, Any]:
    counts = run.counts
    return {
        "passed": run.passed,
        "counts": {status: counts[status] for status in STATUSES},
        "skips": run.skips,
        "problems": run.problems,
        "rows": [vars(case) for case in run.cases],
        "coverage": _coverage_json(run.coverage),
    }


def run_csv(run: SuiteRun) -> str:
    return to_csv([vars(case) | {"setup": "; ".join(case.setup)} for case in run.cases])


def marks_json(runs: Sequence[SuiteRun]) -> dict[str, Any]:
    rows = [
        mark(run) | {"problems": run.problems, "failures": [*map(vars, run.failures)]}
        for run in runs
    ]
    return {"passed": all(run.passed for run in runs), "rows": rows}


def marks_csv(runs: Sequence[SuiteRun]) -> str:
    rows = [mark(run) | {"passed": "yes" if run.passed else "no"} for run in runs]
    return to_csv([{key: _one_line(cell) for key, cell in row.items()} for row in rows])


def mark(run: SuiteRun) -> dict[str, Any]:
    """A submission's row."""
    counts, totals = run.counts, run.coverage.totals
    return {
        "submission": run.submission,
        "passed": run.passed,
        "passes": counts["passed"],
        "cases": counts["passed"] + counts["failed"],
        "skipped": counts["skipped"],
        "clocks": run.slowest,
        "words": totals.words or None,
        "coverage": None if totals.percent is None else float(totals.percent),
        "cause": _cause(run),
    }


def _cause(run: SuiteRun) -> str | None:
    """The first failure, in a line."""
    for case in run.failures[:1]:
        got = (case.got or "").partition("\n")[0]
        return got if case.got in run.problems else f"line {case.line}, {case.text}: {got}"
    return run.problems[0].partition("\n")[0] if run.problems else None


def _one_line(cell: Any) -> Any:
    return printable(cell) if isinstance(cell, str) else cell


def printable(text: str, but: str = "") -> str:
    """Users' text with each control character, or byte that was no character, spelled out."""
    return "".join(c if c.isprintable() or c in but else ascii(c)[1:-1] for c in text)


def line_runs(words: Sequence[CoveredWord]) -> int:
    return max(word.runs for word in words)


def file_totals(file: CoveredFile) -> CoverageTotals:
    return CoverageTotals.of(word for words in file.lines.values() for word in words)


def _coverage_json(coverage: Coverage) -> dict[str, Any]:
    files = [
        {
            "file": file.name,
            **_totals_json(file_totals(file)),
            "lines": [
                {"line": line, "runs": line_runs(words), **CoverageTotals.of(words)._asdict()}
                for line, words in sorted(file.lines.items())
            ],
        }
        for file in coverage.files.values()
    ]
    return {**_totals_json(coverage.totals), "files": files}


def _totals_json(totals: CoverageTotals) -> dict[str, Any]:
    return {
        **totals._asdict(),
        "percent": None if totals.percent is None else float(totals.percent),
    }
