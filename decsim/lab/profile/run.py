"""Running profiles: the same arguments on computers that differ in scheme."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from decsim.computer import Computer
from decsim.errors import DecsimError, Notice
from decsim.lab.profile.counts import Cycles
from decsim.lab.profile.ledger import Ledger
from decsim.lab.sampling import Plan, Sampling
from decsim.lab.sampling.plan import Progress
from decsim.numbers.columns import Numbers
from decsim.numbers.operands import Argument

USUAL_COUNT = 100
MAX_COUNT = 10**9


@dataclass(frozen=True)
class Profile:
    """One function's ledgers, by scheme."""

    plan: Plan
    ledgers: dict[str, Ledger]

    @property
    def function(self) -> str:
        return self.plan.function

    @property
    def cycles(self) -> dict[str, Cycles]:
        return {scheme: each.cycles for scheme, each in self.ledgers.items()}

    @property
    def winner(self) -> str | None:
        """The scheme of fewest mean cycles; None if it ties or has no rival."""
        cycles = self.cycles
        return min(cycles, key=lambda name: cycles[name].mean) if self.margin else None

    @property
    def margin(self) -> float:
        """The share of the runner-up's mean cycles that the winner saves."""
        best, *others = sorted(cycles.mean for cycles in self.cycles.values())
        return 1 - best / others[0] if others else 0.0

    @property
    def arguments(self) -> str:
        """Words for the arguments, which differ if the sample does."""
        plan = self.plan
        if plan.listed:
            how = f"listed (digest {plan.listed.digest[:8]})"
        elif plan.method == "whole domain":
            how = f"from the whole domain, seed {plan.seed}"
        else:
            spans = (f"{each.low} to {each.high}" for each in plan.intervals)
            how = f"{plan.method} from {' and '.join(spans)}, seed {plan.seed}"
        edges = f", and {plan.edges:,} edges" if plan.edges else ""
        return f"{plan.count - plan.edges:,} {how}{edges}"


def each_scheme(computer: Computer) -> list[Computer]:
    """The same computer under every scheme that its firmware and its coefficients allow."""
    rivals = []
    for scheme in computer.schemes:
        try:
            rivals.append(
                computer if scheme == computer.scheme else computer.replace(scheme=scheme)
            )
        except DecsimError as error:
            cause = str(error).splitlines()[0].replace(" error:", "")
            warnings.warn(Notice(f"{scheme} is left out: {cause}"), stacklevel=2)
    return rivals or [computer]


def scheme_of(computer: Computer) -> str:
    """A firmware that has no schemes stands under its own name."""
    return computer.scheme if computer.schemes else Path(computer.firmware).resolve().name


def ledger(
    computer: Computer, function: str, calls: Iterable[Argument | tuple[Argument, ...]]
) -> Ledger:
    """The account of given calls. Each is an argument, or a tuple of two."""
    found = Ledger(computer, function)
    rows = [computer.prepare(function, c if isinstance(c, tuple) else (c,))[1] for c in calls]
    if rows:
        found.add(*(Numbers.of(column, computer.description) for column in zip(*rows, strict=True)))
    return found


def profile(rivals: Sequence[Computer], function: str, **options: Any) -> Profile:
    """Profile one function. The options are those of `profiles`."""
    return profiles(rivals, [function], **options)[0]


def profiles(
    rivals: Sequence[Computer],
    functions: Iterable[str],
    *,
    progress: Progress = lambda done, total: None,
    **sampling: Any,
) -> list[Profile]:
    """Profile some functions on each computer. The other options are `Sampling`'s fields."""
    if sampling.get("count") is None and not (sampling.get("args") or sampling.get("exhaustive")):
        sampling["count"] = USUAL_COUNT
    choice, first = Sampling(**sampling), rivals[0]
    plans = [choice.plan(first, name) for name in dict.fromkeys(map(first.resolve, functions))]
    if not plans:
        raise DecsimError("there is no function to profile")
    found, done, total = [], 0, sum(plan.count for plan in plans)
    if total > MAX_COUNT:
        raise DecsimError(
            f"a profile makes at most {MAX_COUNT:,} calls, not {total:,}; "
            "narrow the interval or take a smaller sample"
        )
    for plan in plans:
        ledgers = {scheme_of(computer): Ledger(computer, plan.function) for computer in rivals}
        for chunk in plan.chunks(5000 if first.bulk_engine == "native" else 5):
            args = [column[chunk.overlaps :] for column in chunk.rows()]
            for each in ledgers.values():
                each.add(*args)
            done += chunk.count
            progress(done, total)
        found.append(Profile(plan, ledgers))
    return found
