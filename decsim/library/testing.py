"""`test`: run test files on one's microcode, or on many submissions."""

import os
from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from decsim.computer import File
from decsim.computer.options import function_names, read_paths
from decsim.errors import DecsimError
from decsim.host.typecheck import checked
from decsim.library.calls import warn
from decsim.library.options import Files, Limit, Progress, Settings, quiet
from decsim.library.output_paths import check_outputs
from decsim.library.reports import Fields, Report, Table
from decsim.machine.description import read_settings
from decsim.text.files import collecting_inputs
from decsim.text.numbers import parse_number
from decsim.text.writing import refuse_inputs


class CaseRow(Fields):
    """One case. Its `status` is "passed", "failed" or "skipped"."""

    file: str
    line: int
    text: str
    status: str
    due: str | None
    got: str | None
    reason: str | None
    cycles: int | None
    debug: str | None


class CoverageFigures(Fields):
    """Each of the `files` has the same figures, and those of its `lines`."""

    words: int
    words_run: int
    ways: int
    ways_taken: int
    percent: float | None
    files: Table


class MarkRow(Fields):
    """One submission. `clocks` are those of its slowest line, and `cause` is its first failure."""

    submission: str
    passed: bool
    passes: int
    cases: int
    skipped: int
    clocks: int | None
    words: int | None
    coverage: float | None
    cause: str | None
    failures: list[CaseRow]


class PassReport(Report):
    """It is true if it has `passed`. `warnings` are the assembler's, and not a key."""

    passed: bool
    warnings: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.passed

    def check(self) -> None:
        """Unless it has passed, raise an `AssertionError` that holds the report."""
        __tracebackhide__ = True  # for pytest
        if not self.passed:
            raise AssertionError(f"\n{self.to_text()}")

    def _summary(self) -> str:
        return str(self.render("summary"))


class CasesReport(PassReport):
    """`problems` are the reasons for which it fails, besides its cases."""

    rows: list[CaseRow]
    counts: dict[str, int]
    skips: dict[str, int]
    coverage: CoverageFigures


class MarksReport(PassReport):
    rows: list[MarkRow]


@checked
def test(
    *files: File,
    text: str | None = None,
    name: str = "<text>",
    each: Files = None,
    coverage: bool = False,
    cover_firmware: bool = False,
    min_coverage: Limit = None,
    junit: File | None = None,
    lcov: File | None = None,
    jobs: int | None = None,
    progress: Progress = None,
    precision: str | None = None,
    firmware: File | None = None,
    scheme: str | None = None,
    machine: File | None = None,
    settings: Settings = None,
    load: Files = None,
    coeffs: Files = None,
    angle: str | None = None,
    engine: str | None = None,
    max_cycles: int | None = None,
    only: str | Iterable[str] | None = None,
) -> CasesReport | MarksReport:
    """Run test files, or the `text` of one that is called `name`.

    >>> test(text="div 6 0 -> none divide-by-zero").passed
    True

    The keywords from `precision` on are `Computer`'s, and win over a file's own. With `each`, one
    or more patterns, the report has a row for each submission.
    """
    given = _computer_options(dict(locals()))
    from decsim.lab.testing import marking
    from decsim.lab.testing.reader import parse_suite, read_suites
    from decsim.lab.testing.run import RunRequest, run_suites
    from decsim.views.testing import data
    from decsim.views.testing import report as texts
    from decsim.views.testing.coverage import lcov as lcov_text
    from decsim.views.testing.junit import junit as junit_text

    with collecting_inputs() as inputs:
        suites = [suite for path in files for suite in read_suites(path, firmware)]
    suites += [] if text is None else [parse_suite(text, name, Path(name).parent, firmware)]
    if not suites:
        raise DecsimError("give a test file, as in 'decsim test square.test'")
    outputs = [path for path in (junit, lcov) if path is not None]
    check_outputs(outputs, files)
    loaded = [
        p for suite in suites for part in suite.sections for p in part.options.get("load", ())
    ]
    refuse_inputs(outputs, [*inputs, *loaded, *given["load"]])
    request = RunRequest(suites, given, cover_firmware, _percentage(min_coverage))
    report: CasesReport | MarksReport
    if each is None:
        runs = [run := run_suites(request, progress=progress or quiet)]
        shown: dict[str, Any] = {
            "text": partial(texts.run_report, run, coverage),
            "summary": partial(texts.summary, run),
            "csv": partial(data.run_csv, run),
        }
        notices = run.notices
    else:
        patterns = [each] if isinstance(each, str | os.PathLike) else each
        submissions = marking.submissions([os.fspath(p) for p in patterns], request)
        if not submissions:
            raise DecsimError("each needs at least one pattern")
        refuse_inputs(outputs, [name for name, _ in submissions])
        runs = marking.mark(request, submissions, jobs, progress or quiet)
        shown = {
            "text": partial(texts.marks_report, runs, coverage),
            "summary": partial(texts.marks_summary, runs),
            "csv": partial(data.marks_csv, runs),
        }
        notices = [*marking.unpinned_sweeps(request), *(n for run in runs for n in run.notices)]
    shown["junit"] = partial(junit_text, runs)
    shown["lcov"] = partial(lcov_text, [run.coverage for run in runs])
    if each is None:
        report = CasesReport.of(data.run_json(runs[0]), **shown)
        report.warnings = tuple(dict.fromkeys(runs[0].warnings))
    else:
        report = MarksReport.of(data.marks_json(runs), **shown)
    warn(dict.fromkeys(notices))
    with collecting_inputs(inputs.union(*(run.inputs for run in runs))):
        report.save(junit=junit, lcov=lcov)
    return report


test.__test__ = False  # type: ignore[attr-defined]  # or pytest would collect it where it is imported


def _computer_options(keywords: dict[str, Any]) -> dict[str, Any]:
    """Those that were given."""
    names = "precision", "firmware", "scheme", "machine", "angle", "engine", "max_cycles"
    given = {name: keywords[name] for name in names if keywords[name] is not None}
    settings = read_settings(keywords["settings"] or {})
    given["settings"] = {key: str(value or "whole") for key, value in settings.items()}
    for name in "load", "coeffs":
        given[name] = tuple(map(str, read_paths(keywords[name] or ())))
    if keywords["only"] is not None:
        given["only"] = function_names(keywords["only"])
    return given


def _percentage(given: Limit) -> Decimal | None:
    value = None if given is None else parse_number(str(given).strip().removesuffix("%"))
    if value is not None and not 0 <= value <= 100:
        raise DecsimError(f"--min-coverage is a percentage from 0 to 100, not {given}")
    return value
