"""Profiles functions with the same arguments on computers that differ in scheme."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.lab.profile.cycle_counts import CycleCounts, Cycles
from decsim.lab.sampling import Plan, Progress, Sampling
from decsim.lab.sampling.batch_calls import BatchCall
from decsim.machine.numbers.columns import Numbers
from decsim.machine.numbers.operands import Argument
from decsim.text.notation import counted

USUAL_COUNT = 100
MAX_COUNT = 10**9
_BATCH_CALLS = 100  # that are counted together


@dataclass(frozen=True)
class Profile:
    """One function's cycle counts under each scheme, on the same arguments."""

    plan: Plan
    by_scheme: dict[str, CycleCounts]
    batch: str | None = None  # the file whose calls they are

    @property
    def function(self) -> str:
        return self.plan.function

    @property
    def cycles(self) -> dict[str, Cycles]:
        return {scheme: each.cycles for scheme, each in self.by_scheme.items()}

    @property
    def winner(self) -> str | None:
        """The scheme of fewest mean cycles; None if it ties or is the only one."""
        cycles = self.cycles
        return min(cycles, key=lambda name: cycles[name].mean) if self.margin else None

    @property
    def margin(self) -> float:
        """The share of the runner-up's mean cycles that the winner saves."""
        best, *others = sorted(cycles.mean for cycles in self.cycles.values())
        return 1 - best / others[0] if others else 0.0

    @property
    def arguments(self) -> str:
        """A description of the arguments, which differs between any two different samples."""
        plan = self.plan
        if not plan.intervals:
            return f"none, in {counted(plan.count, 'call')}"
        if plan.listed:
            how = f"listed (digest {plan.listed.digest[:8]})"
        elif plan.method == "whole domain":
            how = f"from the whole domain, seed {plan.seed}"
        else:
            spans = (f"{each.low} to {each.high}" for each in plan.intervals)
            how = f"{plan.method} from {' and '.join(spans)}, seed {plan.seed}"
        edges = f", and {plan.edges:,} edges" if plan.edges else ""
        return f"{plan.count - plan.edges:,} {how}{edges}"


def scheme_of(computer: Computer) -> str:
    """The scheme's name, or the firmware's if it has no schemes."""
    return computer.scheme if computer.schemes else Path(computer.firmware).resolve().name


def count_cycles(
    computer: Computer, function: str, calls: Iterable[Argument | tuple[Argument, ...]]
) -> CycleCounts:
    """Profile the given calls. Each is an argument, or a tuple of them."""
    found = CycleCounts(computer, function)
    rows = [computer.prepare(function, c if isinstance(c, tuple) else (c,))[1] for c in calls]
    if rows:
        found.add(*(Numbers.of(column, computer.description) for column in zip(*rows, strict=True)))
    return found


def profile(
    computers: Sequence[Computer], function: str, sampling: Sampling | None = None
) -> Profile:
    """Profile one function on each computer."""
    return profiles(computers, [function], sampling)[0]


def profiles(
    computers: Sequence[Computer],
    functions: Iterable[str],
    sampling: Sampling | None = None,
    *,
    progress: Progress = lambda done, total: None,
) -> list[Profile]:
    """Profile some functions on each computer, by default over their usual intervals."""
    sampling, first = sampling or Sampling(), computers[0]
    if sampling.count is None and sampling.args is None and not sampling.exhaustive:
        sampling = replace(sampling, count=USUAL_COUNT)
    plans, batch = sampling.plans(first, functions), sampling.batch(first)
    if not plans:
        raise DecsimError("there is no function to profile")
    found, done, total = [], 0, sum(plan.count for plan in plans)
    if total > MAX_COUNT:
        raise DecsimError(
            f"a profile makes at most {MAX_COUNT:,} calls, not {total:,}; "
            "narrow the interval or take a smaller sample"
        )
    for plan in plans:
        by_scheme = {
            scheme_of(computer): CycleCounts(computer, plan.function) for computer in computers
        }
        if batch or not plan.intervals:
            for each in by_scheme.values():
                calls = (
                    batch.calls_of(each.computer, plan.function) if batch else [BatchCall((), None)]
                )
                for start in range(0, len(calls), _BATCH_CALLS):
                    each.add_calls(calls[start : start + _BATCH_CALLS])
            progress(done := done + plan.count, total)
        else:
            for chunk in plan.chunks(5000 if first.bulk_engine == "native" else 5):
                args = [column[chunk.overlaps :] for column in chunk.rows()]
                for each in by_scheme.values():
                    each.add(*args)
                progress(done := done + chunk.count, total)
        found.append(Profile(plan, by_scheme, batch.name if batch else None))
    return found
