"""Runs test files on the computers that they name, with the options that were given beside them."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from decsim.asm.sources import source_name
from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.lab.testing import dectest
from decsim.lab.testing.calls import WatchedCalls
from decsim.lab.testing.cases import CaseResult, SessionChecker
from decsim.lab.testing.coverage import Coverage, own_files
from decsim.lab.testing.options import Options, merged
from decsim.lab.testing.statements import Section, SkippedCase, Suite
from decsim.machine.modes import DYNAMIC
from decsim.text.decimal_context import in_own_context
from decsim.text.files import collecting_inputs


@dataclass(frozen=True)
class RunRequest:
    suites: Sequence[Suite]
    given: Mapping[str, Any]  # keywords of `Computer`
    cover_firmware: bool = False
    min_coverage: Decimal | None = None


@dataclass
class SuiteRun:
    """What came of all the files, for one submission if there are several."""

    submission: str | None = None
    cases: list[CaseResult] = field(default_factory=list)
    coverage: Coverage = field(default_factory=Coverage)
    problems: list[str] = field(default_factory=list)  # why it fails, but for its cases
    warnings: list[str] = field(default_factory=list)  # the assembler's
    notices: list[str] = field(default_factory=list)
    inputs: set[str] = field(default_factory=set)

    @property
    def counts(self) -> Counter[str]:
        return Counter(case.status for case in self.cases)

    @property
    def failures(self) -> list[CaseResult]:
        return [case for case in self.cases if case.status == "failed"]

    @property
    def skips(self) -> dict[str, int]:
        """By reason, the most frequent first."""
        return dict(Counter(case.reason for case in self.cases if case.reason).most_common())

    @property
    def passed(self) -> bool:
        return not (self.problems or self.failures)

    @property
    def slowest(self) -> int | None:
        """The clocks of the slowest line, or call of a sweep."""
        return max((case.cycles for case in self.cases if case.cycles is not None), default=None)


@in_own_context
def run_suites(
    request: RunRequest,
    submission: tuple[str, Options] | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> SuiteRun:
    """A computer that cannot be built is an error; but for a `submission`, its cases fail."""
    name, own = submission or (None, {})
    run = SuiteRun(name)
    runner = _SuiteRunner(request, merged(request.given, own), run)
    total = sum(len(section.lines) for suite in request.suites for section in suite.sections)
    with collecting_inputs() as run.inputs:
        done = 0
        for suite in request.suites:
            for section in suite.sections:
                for line, result in zip(section.lines, runner.results(suite, section), strict=True):
                    if line.is_case or result.status == "failed":
                        run.cases.append(result)
                    progress(done := done + 1, total)
    runner.conclude(own)
    return run


class _SuiteRunner:
    def __init__(self, request: RunRequest, given: Options, run: SuiteRun) -> None:
        self._request, self._given, self._run = request, given, run
        self._computers: dict[str, WatchedCalls | DecsimError] = {}

    def results(self, suite: Suite, section: Section) -> Iterator[CaseResult]:
        options, asked = merged(section.options, self._given), self._given["settings"]
        context = dict(section.options.get("settings", {})) if suite.published else {}
        rounding = context.pop("rounding", None) if asked.get("rounding") == DYNAMIC else None
        fits = all(asked.get(key, value) == value for key, value in context.items())
        checker = None
        for line in section.lines:
            if isinstance(line, SkippedCase) or not fits:
                reason = line.reason if isinstance(line, SkippedCase) else dectest.OTHER_MACHINE
                yield CaseResult.of(line, status="skipped", reason=reason)
            elif checker:
                yield checker.check(line)
            elif isinstance(calls := self._built(section, options), WatchedCalls):
                checker = SessionChecker(calls, options, rounding)
                yield checker.check(line)
            else:
                yield CaseResult.of(
                    line, status="failed" if line.is_case else "skipped", got=str(calls)
                )
        self._run.notices += checker.notices if checker else ()

    def _built(self, section: Section, options: Options) -> WatchedCalls | DecsimError:
        if (key := repr(options)) not in self._computers:
            try:
                computer = Computer(**options)
            except DecsimError as error:
                if self._run.submission is None:
                    if ": error: " in str(error) or not section.options:
                        raise
                    raise DecsimError(f"{section.place}: error: {error}") from None
                self._computers[key] = error
                self._run.problems += {str(error)} - {*self._run.problems}
            else:
                self._computers[key] = WatchedCalls(computer, own_files(computer))
                self._run.warnings += computer.warnings
        return self._computers[key]

    def conclude(self, submission: Options) -> None:
        """Gather the coverage, and find what fails the run though no case has."""
        request, run = self._request, self._run
        for calls in self._computers.values():
            if isinstance(calls, WatchedCalls):
                own = own_files(calls.computer)
                chosen = _submitted(calls.computer, submission) & own if submission else own
                if request.cover_firmware:
                    chosen |= calls.image.sources.keys() - own
                run.coverage.add(calls.watch, own, chosen)
        if run.problems:
            return
        run.problems += [
            f"{suite.name} has no case; one is written as 'square 2 -> 4'"
            for suite in request.suites
            if not suite.published
            and not any(line.is_case for section in suite.sections for line in section.lines)
        ]
        if not run.problems and run.counts["skipped"] == len(run.cases):
            run.problems.append("no case was run")
        if run.passed:
            self._check_use(submission)
        least, percent = request.min_coverage, run.coverage.totals.percent
        if least is not None and percent is None:
            run.problems.append(
                "--min-coverage has no word of your own to measure; add --load or --cover-firmware"
            )
        elif least is not None and percent is not None and percent < least:
            run.problems.append(f"the coverage is {percent}%, below {least}%")

    def _check_use(self, submission: Options) -> None:
        """Cases may pass on the firmware, or on a test file's own microcode, alone."""
        run = self._run
        ran = {path for word in run.coverage.words.values() if word.runs for path, _ in word.lines}
        ran &= {path for path, file in run.coverage.files.items() if file.name == file.path}
        if submission and not ran:
            run.problems.append("no case runs a word of this submission")
        for path in () if submission else self._given["load"]:
            if (real := os.path.realpath(path)) in run.coverage.files and real not in ran:
                run.notices.append(f"no case runs a word of {path}")


def _submitted(computer: Computer, submission: Options) -> frozenset[str]:
    """A submission's files, with those that it includes. Sources are listed as they were read."""
    names = [*computer.image.sources]
    loaded = submission.get("load", computer.options["load"])
    starts = {source_name(Path(path)) for path in loaded}
    first = next((k for k, name in enumerate(names) if name in starts), len(names))
    return frozenset(names[first:] if "load" in submission else names[:first])
