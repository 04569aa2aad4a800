"""Every 7-digit argument of `precise` in some ranges, a decade at a time, with checkpoints."""

import time
from collections import defaultdict
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

import decsim
from decsim.lab.accuracy.tally import Tally
from decsim.lab.sweep import SavedSweep, saved_sweeps
from decsim.views.document import table
from tools.correct_rounding import BINARY, FUNCTIONS

DIGITS, EMAX = 7, 96
NEAREST, UPWARD = "half-even", "ceiling"
UNARY = (*(name for name in FUNCTIONS if name not in BINARY), "sqrt")

# Each range is given by the powers of ten at its ends, and includes them if the domain does.
_USUAL = -4, 2
_CUT_BY_DOMAIN = {"asin": (-4, 0), "acos": (-4, 0), "atanh": (-4, 0), "acosh": (0, 2)}
_WIDER_TO_NEAREST = {
    "log10": (-EMAX, EMAX + 1),
    "exp10": (-10, 2),  # from 97 on it overflows
    "sin": (-10, EMAX + 1),
    "tan": (-10, EMAX + 1),
    "atan": (-10, 10),
    "asin": (-10, 0),
}


class Decade(NamedTuple):
    function: str
    rounding: str
    power: int
    closed: bool  # the next power of ten is swept with it

    @property
    def ends(self) -> tuple[Decimal, Decimal]:
        top = Decimal(10) if self.closed else 10 - Decimal(1).scaleb(1 - DIGITS)
        return Decimal(1).scaleb(self.power), top.scaleb(self.power)

    def checkpoint(self, folder: Path) -> Path:
        return folder / f"{self.function}.{self.rounding}.1e{self.power}.json"

    def saved(self, folder: Path) -> SavedSweep | None:
        path = self.checkpoint(folder)
        return saved_sweeps(path)[0] if path.exists() else None


@cache
def _computer(rounding: str) -> decsim.Computer:
    settings = {"digits": DIGITS, "emax": EMAX, "rounding": rounding}
    return decsim.Computer(firmware="precise", settings=settings)


def _is_current(saved: SavedSweep, rounding: str) -> bool:
    return _computer(rounding).image.fingerprint.startswith(saved.microcode)


def decades(functions: list[str]) -> list[Decade]:
    """First the decade of each function and mode that is next to 1, and then outward."""
    ranked = []
    for name in functions:
        for rounding in NEAREST, UPWARD:
            low, high = _CUT_BY_DOMAIN.get(name, _USUAL)
            if rounding == NEAREST:
                low, high = _WIDER_TO_NEAREST.get(name, (low, high))
            closed = high <= EMAX and name != "atanh"
            for rank, power in enumerate(sorted(range(low, high), key=lambda k: abs(k + 0.6))):
                ranked.append((rank, Decade(name, rounding, power, closed and power == high - 1)))
    return [decade for _, decade in sorted(ranked, key=lambda pair: pair[0])]


def run(folder: Path, functions: list[str], jobs: int | None, again: bool) -> None:
    """Sweep the unfinished decades; with `again`, also those that other microcode finished."""
    folder.mkdir(parents=True, exist_ok=True)
    for decade in decades(functions):
        name, rounding, (low, high) = decade.function, decade.rounding, decade.ends
        saved, started = decade.saved(folder), time.monotonic()
        if saved and saved.finished and (not again or _is_current(saved, rounding)):
            continue
        options = {"exhaustive": True, "jobs": jobs, "checkpoint": decade.checkpoint(folder)}
        decsim.sweep(_computer(rounding), name, low=low, high=high, **options)
        tally = decade.saved(folder).sweep.tally
        print(
            f"{name}, {rounding}, {low} to {high}: {tally.count:,} calls, {tally.misrounded:,} "
            f"misrounded, {tally.precision_loss:,} flagged, {_wrong_flags(tally):,} wrong flags, "
            f"{time.monotonic() - started:.0f} s",
            flush=True,
        )


def _wrong_flags(tally: Tally) -> int:
    return sum(
        each.count for flags in (tally.wrongly_raised, tally.missed) for each in flags.values()
    )


def _ranges(powers: list[int]) -> str:
    starts = [k for k in sorted(powers) if k - 1 not in powers]
    ends = [k + 1 for k in sorted(powers) if k + 1 not in powers]
    return ", ".join(f"1e{a} to 1e{b}" for a, b in zip(starts, ends, strict=True)) or "-"


def status(folder: Path, functions: list[str]) -> bool:
    """Print what the checkpoints cover. True if they hold no fault."""
    groups = defaultdict(list)
    for decade in decades(functions):
        groups[decade.function, decade.rounding].append(decade)
    rows, totals = [], [0] * 7
    for (name, rounding), planned in groups.items():
        begun = {each.power: saved for each in planned if (saved := each.saved(folder))}
        finished = [power for power, saved in begun.items() if saved.finished]
        tallies = [saved.sweep.tally for saved in begun.values()]
        counts = [
            len(finished),
            len(planned),
            sum(not _is_current(begun[power], rounding) for power in finished),
            sum(tally.count for tally in tallies),
            sum(tally.misrounded for tally in tallies),
            sum(tally.precision_loss for tally in tallies),
            sum(map(_wrong_flags, tallies)),
        ]
        totals = [a + b for a, b in zip(totals, counts, strict=True)]
        rows.append([name, rounding, _ranges(finished), *(f"{n:,}" for n in counts)])
    rows.append(["all", "", "", *(f"{n:,}" for n in totals)])
    titles = ["function", "rounding", "covered", "decades", "of", "by other\nmicrocode", "calls"]
    print(table([*titles, "misrounded", "flagged", "wrong\nflags"], rows, left=(0, 1, 2)))
    return not any(totals[4:])
