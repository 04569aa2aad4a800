"""Runs the same test files on many submissions."""

import glob
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial
from pathlib import Path

from decsim.asm.sources import MAIN
from decsim.errors import DecsimError
from decsim.lab.testing.options import Options
from decsim.lab.testing.run import RunRequest, SuiteRun, run_suites
from decsim.lab.testing.statements import SweepCase

_WORTH_A_WORKER = 8  # submissions


def submissions(patterns: Iterable[str], request: RunRequest) -> list[tuple[str, Options]]:
    """Each one's name and options. A directory is a firmware, or else its `.uasm` files."""
    tests = {os.path.realpath(suite.name) for suite in request.suites}
    names: list[str] = []
    for pattern in patterns:
        found = [pattern] if os.path.lexists(pattern) else glob.glob(pattern, recursive=True)
        if not (found := [name for name in found if os.path.realpath(name) not in tests]):
            raise DecsimError(f"--each: nothing matches {pattern!r}")
        names += sorted(found)
    return [(name, _options(Path(name))) for name in dict.fromkeys(names)]


def _options(path: Path) -> Options:
    if not path.is_dir():
        return {"load": (str(path),)}
    if (path / MAIN).is_file():
        return {"firmware": path}
    return {"load": tuple(map(str, sorted(path.glob("*.uasm"))))}


def unpinned_sweeps(request: RunRequest) -> list[str]:
    """A notice for each sweep that trusts what a submission says of itself."""
    return [
        f"{line.file}:{line.line}: each submission is judged against its own .computes; "
        "give the formula with --reference"
        for suite in request.suites
        for section in suite.sections
        for line in section.lines
        if isinstance(line, SweepCase) and "reference" not in line.options
    ]


def mark(
    request: RunRequest,
    each: list[tuple[str, Options]],
    jobs: int | None,
    progress: Callable[[int, int], None],
) -> list[SuiteRun]:
    runs: list[SuiteRun] = []

    def collect(waits: Iterable[Callable[[], SuiteRun]]) -> list[SuiteRun]:
        for wait in waits:
            runs.append(wait())
            progress(len(runs), len(each))
        return runs

    if sys.platform != "emscripten" and jobs != 1:
        from decsim.host.pool import Pool, check_jobs, cores

        if jobs is not None:
            check_jobs(jobs)
        if (jobs := min(jobs or min(cores(), len(each) // _WORTH_A_WORKER), len(each))) > 1:
            with closing(Pool(jobs)) as pool:
                return collect([pool.submit(run_suites, request, one) for one in each])
    return collect(partial(run_suites, request, one) for one in each)
