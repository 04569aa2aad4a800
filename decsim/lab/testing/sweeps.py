"""A `sweep` line: many watched calls, judged as `decsim sweep` judges them."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from decsim.errors import DecsimError
from decsim.lab.accuracy.judge import Judge
from decsim.lab.accuracy.single_result import judged_results
from decsim.lab.accuracy.tally import Tally
from decsim.lab.sampling import Sampling
from decsim.lab.sweep import Sweep
from decsim.lab.sweep.run import judged_plans
from decsim.lab.testing.calls import WatchedCalls
from decsim.machine.isa import NO_RESULT, Flag

DEFAULT_COUNT = 200
_CHUNK_ROWS, _MOST_ROWS = 20_000, 10_000_000

Args = tuple[Decimal, ...]


class SweepFindings(NamedTuple):
    failures: list[str]
    worst: Args  # the call that best shows a failure
    cycles: int  # of the slowest call
    slowest: Args


def due_text(options: Mapping[str, Any]) -> str:
    limits = {"max_ulp": "errors of at most {} ulp", "max_rel": "relative errors of at most {}"}
    given = [text.format(options[key]) for key, text in limits.items() if key in options]
    return ", and ".join(given) or "correctly rounded results"


def run_sweep(calls: WatchedCalls, function: str, options: Mapping[str, Any]) -> SweepFindings:
    computer, reference = calls.computer, options.get("reference")
    counted = {} if options.keys() & {"args", "exhaustive"} else {"count": DEFAULT_COUNT}
    (plan,) = judged_plans(computer, [function], Sampling.among({**counted, **options}))
    if plan.count > _MOST_ROWS:
        raise DecsimError(
            f"{plan.count:,} calls are too many to watch; take at most {_MOST_ROWS:,}, "
            "or use 'decsim sweep'"
        )
    method = options.get("judge", "screened")
    judges = [
        Judge(computer, function, method=method, reference=reference, split_one_in=0, result=k)
        for k in judged_results(computer, function, reference)
    ]
    tallies = [Tally() for _ in judges]
    cycles, slowest = 0, Args()
    for chunk in plan.chunks(_CHUNK_ROWS):
        args = chunk.rows()
        outcomes = calls.many(plan.function, args)
        for k, judge in enumerate(judges):
            tallies[k] += judge.tally(
                args, outcomes, ordered=False, bins=None, skip_first=chunk.overlaps
            )
        if outcomes.cycles[row := int(outcomes.cycles.argmax())] > cycles:
            cycles, slowest = int(outcomes.cycles[row]), tuple(each.decimal(row) for each in args)
    for k, tally in enumerate(tallies):
        if failures := _failures(Sweep(replace(plan, result=k), tally, None), options):
            which = f"in result {k + 1}, " * (len(tallies) > 1)
            return SweepFindings(
                [which + each for each in failures],
                _worst(tally, computer.description.ieee),
                cycles,
                slowest,
            )
    return SweepFindings([], (), cycles, slowest)


def _failures(sweep: Sweep, options: Mapping[str, Any]) -> list[str]:
    tally = sweep.tally
    if not tally.count:
        return ["the sweep has no arguments"]
    if limits := {key: options[key] for key in ("max_ulp", "max_rel") if key in options}:
        return sweep.failures(**limits)
    found = sweep.failures(max_ulp=Decimal(str(sweep.ulp_bound)))
    if sweep.plan.axis.machine.ieee:
        found += sweep.flag_failures({Flag.UNDERFLOW})
    if tally.misrounded:
        found.insert(0, f"{tally.misrounded:,} of {tally.count:,} are not correctly rounded")
    return found


def _worst(tally: Tally, is_ieee: bool) -> Args:
    flagged = [
        violations.example[0]
        for flags in (tally.wrongly_raised, tally.missed)
        for flag, violations in flags.items()
        if flag in NO_RESULT
    ]
    underflows = (flags.get(Flag.UNDERFLOW) for flags in (tally.wrongly_raised, tally.missed))
    if is_ieee:
        flagged += [*tally.wrong_special.example, *(seen.example[0] for seen in underflows if seen)]
    cases = [*flagged, *tally.worst, *(each.case for each in tally.errors.absolute.extremes)]
    return cases[0].args if cases else ()
