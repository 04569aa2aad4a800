"""What would help a program that failed verification."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, Decimal
from math import ceil, log10
from typing import Any

import numpy as np

from decsim.compiler import routes
from decsim.compiler.batches import BatchMaker
from decsim.compiler.measurement import largest, measure, worst_rows
from decsim.compiler.program import assemble_candidate
from decsim.compiler.source_file import called_routines
from decsim.compiler.verification import MARGIN, Verification
from decsim.errors import DecsimError
from decsim.host.time_limit import check_time
from decsim.lab.sampling import Interval
from decsim.machine.description import RANGES
from decsim.text.decimal_context import wide_context
from decsim.text.notation import number_text

_ACCURATE_FIRMWARE = "precise"
_TRIED_ROWS = 8
_PROOF_MARGIN = 3  # on an absolute error that was measured
_LARGEST_SUGGESTED = 10_000  # ulps
_SPARE = Decimal("1.05")  # a factor on the measured error, for the limit that is suggested


def advice(failed: Verification, usual: Sequence[Interval]) -> str:
    """The options that would help, or else an interval that leaves out the place of the failure.

    Another machine for a composition is first tried at the worst arguments. An approximation takes
    too long to make again, so its guard digits are an estimate.
    """
    task, helps = failed.task, []
    if failed.program.candidate.route != "approximation":
        tried = (text for text, options in _changes(failed) if _passes(failed, usual, options))
        helps += [text] if (text := next(tried, None)) else []
    elif not failed.faults and (guard := _guard_needed(failed)) <= RANGES["guard"][1]:
        helps.append(f"--set guard={guard}")
    if absolute := _absolute_limit(failed):
        helps.append(f"--max-abs {number_text(absolute)}")
    if not helps:
        bounded = not any(None in each for each in task.ends)
        helps.append("an interval that leaves that place out" if bounded else "--from and --to")
    if not failed.faults and failed.bound < _LARGEST_SUGGESTED:
        rounding = Decimal(task.rounding_ulp)
        excess = wide_context(2, ROUND_CEILING).multiply(failed.bound - rounding, _SPARE)
        helps.append(f"--max-ulp {number_text(rounding + excess)}")
    return f"try {', or '.join(helps)}"


def _absolute_limit(failed: Verification) -> Decimal | None:
    """One that would do, if the program fails only where the formula passes near 0."""
    task, found = failed.task, failed.found
    bad = (np.nan_to_num(found.excess) * MARGIN > float(task.spare_ulp)) | (found.fault >= 0)
    worst, usual = largest(found.absolute * bad)[0], largest(found.absolute * ~bad)[0]
    needed = worst * _PROOF_MARGIN * task.max_ulp / float(task.spare_ulp)
    largest_value = usual * 10**task.computer.description.digits  # about, from its rounding
    return Decimal(1).scaleb(ceil(log10(needed))) if 0 < needed < largest_value / 1000 else None


def _guard_needed(failed: Verification) -> int:
    """The guard digits at which the error would fit, if each takes a tenth off it."""
    task = failed.task
    ratio = max(failed.excess / (task.max_ulp - task.rounding_ulp), 1)
    return task.computer.description.guard + ceil(log10(ratio) + 0.1)


def _changes(failed: Verification) -> Iterator[tuple[str, dict[str, Any]]]:
    """Options to try, as a command takes them and as `Computer.replace` does."""
    computer, most = failed.task.computer, RANGES["guard"][1]

    def with_guard(guard: int) -> dict[str, Any]:
        return {"settings": {**computer.options["settings"], "guard": guard}}

    needed = min(_guard_needed(failed), most)
    for guard in sorted({needed, min(needed + 1, most), most} - {computer.description.guard}):
        yield f"--set guard={guard}", with_guard(guard)
    if called_routines(failed.program.candidate) and computer.firmware != _ACCURATE_FIRMWARE:
        text, firmware = f"--firmware {_ACCURATE_FIRMWARE}", {"firmware": _ACCURATE_FIRMWARE}
        yield text, firmware
        yield f"{text} --set guard={most}", firmware | with_guard(most)


def _passes(failed: Verification, usual: Sequence[Interval], options: dict[str, Any]) -> bool:
    """Whether the same route passes on another computer, at the arguments where it did worst."""
    check_time()
    found = failed.found
    faulty = np.flatnonzero(found.fault >= 0)[:_TRIED_ROWS]
    rows = [largest(found.ulps)[1], *worst_rows(found, _TRIED_ROWS), *faulty]
    try:
        task = replace(failed.task, computer=failed.task.computer.replace(**options))
        candidate = routes.build(failed.program.candidate.route, task)
        program, maker = assemble_candidate(task, candidate, usual, "reference"), BatchMaker(task)
        again = measure(task, program, maker, maker.batch(found.ordinals[rows]))
    except DecsimError:
        return False
    return Verification(task, program, again, failed.cycles).failure is None
