"""The figures of docs/results.md."""

import argparse
import sys
import tempfile
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import product
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np

from decsim import Computer
from decsim.lab.sampling import Sampling
from decsim.lab.sweep import sweeps
from decsim.machine.flow import reachable
from decsim.machine.numbers.columns import Numbers
from decsim.views.document import table
from tools.correct_rounding import ANGULAR, BINARY, FUNCTIONS, approximate, mp, real, true_value
from tools.figures import exhaustive_run
from tools.figures.compare_schemes import RACE
from tools.hard_arguments import cases
from tools.hard_cases import generated

TARGETS = {10: 0.40, 16: 0.60, 34: 1.5}  # of the HP-35's word times, by `digits`
ROUNDED = tuple(name for name in FUNCTIONS if name not in ("fmod", "remainder"))
QUICK_KINDS = ("ordinary", "short", "neighbour", "extreme")

# What `long_round` leaves behind: the bound's exponent, which is 0 if it was not reached (b3) and
# negative if 1 is yet to be added, and the two words of the long result.
LONG_PARTS = {
    "doubt": """
        move    X, 0            | return if not b3
        eset    N, doubt        | call f_float
        move    X, U
        set     X.s, apart      | return""",
    "high": """
        recall  X, slot.term    | return""",
    "low": """
        recall  U, slot.term + 1
        shl     X, U, 0         | eset X.e, 0   | set X.s, false        | return""",
}


def precise(scheme="parallel", angle="rad", load=(), firmware="precise", **settings) -> Computer:
    return Computer(firmware=firmware, scheme=scheme, angle=angle, load=load, settings=settings)


def show(columns: dict[str, dict[str, str]], names: Iterable[str], title="function") -> None:
    rows = ([name, *(cells.get(name, "-") for cells in columns.values())] for name in names)
    print(table([title, *columns], rows))


def with_values(computer: Computer, name: str, count: int) -> list[tuple[Decimal, ...]]:
    """Arguments of every size, whose results are in range and not zero."""
    machine, angle = computer.description, computer.angle if name in ANGULAR else "rad"
    drawn = cases(name, machine.digits, machine.emax, angle, count, kinds=QUICK_KINDS)
    trues = {case.args: true_value(name, case.args, angle) for case in drawn}
    return [
        args
        for args, true in trues.items()
        if isinstance(true, Decimal) and true and abs(true.adjusted()) <= machine.emax
        if name != "pow" or (args[0] > 0 and args[1])
    ]


def first_try_error(computer: Computer, name: str, args: tuple[Decimal, ...]) -> Any:
    """The relative error in u; for `pow`, divided by |y·ln x| where that is above 1."""
    true = approximate(name, args, computer.angle)
    error = abs(real(computer.call(f"first_{name}", *args).value) / true - 1)
    if name == "pow":
        error /= max(1, abs(mp.ln(true)))
    return error * 10 ** (computer.description.width - 1)


def second_try_error(computer: Computer, name: str, args: tuple[Decimal, ...]) -> Any:
    """The error of the long result in its last places, scaled to the usual bound of 10⁶ of them.

    It is None if the call ends by a rule that needs no long result.
    """
    doubt, high, low = (computer.call(f"{part}_{name}", *args).value for part in LONG_PARTS)
    if not doubt:
        return None
    width, scale = computer.description.width, mp.mpf(10) ** (high.adjusted() + 1)
    found = real(abs(Fraction(high))) + real(low) * scale / 10**width
    true = abs(approximate(name, args, computer.angle))
    if doubt < 0:
        found, true = found * (1 if high > 0 else -1), true - 1
    return abs(found - true) / scale * mp.mpf(10) ** (2 * width + 6 - abs(int(doubt)))


def measuring_entries(folder: str) -> Path:
    """A file of entry points that return a first try unrounded, or part of a forced second try."""
    lines = [f"{part}_part:\n{body}" for part, body in LONG_PARTS.items()]
    for name in ROUNDED:
        routine = f"f_{name.replace('pow', 'power')}"
        operands, setup = ("X, Y", "second_argument") if name in BINARY else ("X", "")
        lines += [f".entry first_{name}({operands})", setup, f"goto {routine}"]
        for part in LONG_PARTS:
            lines += [f".entry {part}_{name}({operands})", setup]
            lines += [f"save X, slot.x | call {routine}", "goto no_part if not sticky"]
            lines += [f"save X, slot.first | set b3, false | call second_{name}"]
            lines += [f"goto {part}_part"]
    path = Path(folder, "measuring.uasm")
    path.write_text("\n".join([*lines, "no_part:", "move X, 0 | return\n"]), encoding="utf-8")
    return path


def budget(options: argparse.Namespace) -> None:
    """The largest unrounded errors: of each routine f_…, in u, and of each second try."""
    tables: dict[Any, dict[str, dict[str, str]]] = {first_try_error: {}, second_try_error: {}}
    names = ROUNDED if options.angle == "rad" else ANGULAR
    with tempfile.TemporaryDirectory() as scratch, mp.workdps(400):
        entries = measuring_entries(scratch)
        for scheme, digits in product(options.scheme, options.digits):
            computer = precise(scheme, options.angle, entries, digits=digits)
            for name, (measure, columns) in product(names, tables.items()):
                count = options.count if measure is first_try_error else options.count // 5 + 1
                errors = [
                    (measure(computer, name, a), a) for a in with_values(computer, name, count)
                ]
                if measured := [pair for pair in errors if pair[0] is not None]:
                    error, args = max(measured)
                    cell = f"{float(error):,.{int(measure is first_try_error)}f}"
                    columns.setdefault(f"{scheme}\n{digits}", {})[name] = cell
                    if options.where:
                        print(measure.__name__, scheme, digits, name, *args, cell)
    show(tables[first_try_error], names, "first try, in u")
    print()
    show(tables[second_try_error], names, "second try, in last places")


def race_arguments(computer: Computer, name: str, count: int) -> list[Numbers]:
    low, high, _ = RACE[name]
    (chunk,) = Sampling(low=low, high=high, count=count).plan(computer, name).chunks(count)
    return list(chunk.rows())


def mean_cycles(computer: Computer, count: int) -> dict[str, float]:
    """At the yardstick's arguments, second tries included. The computer must be in degrees."""
    return {
        name: float(computer.call_many(name, *race_arguments(computer, name, count)).cycles.mean())
        for name in RACE
    }


def share_of_hp_35(means: dict[str, float]) -> float:
    return geometric_mean(means[name] / times for name, (*_, times) in RACE.items())


def second_tries(computer: Computer, name: str, args: list[Numbers]) -> int:
    """The number of calls that run a word of a routine long_…"""
    is_long = np.array([origin.routine.startswith("long_") for origin in computer.image.origins])
    return sum(
        int(
            np.logical_or.reduceat(is_long[log.readings[0]], np.cumsum(log.words) - log.words).sum()
        )
        for log in computer.log_many(name, *args)
    )


def cycles(options: argparse.Namespace) -> None:
    """The HP-35 yardstick, the share of second tries, the slowest hard case, and the ROM's size."""
    columns, slowest, count = {}, [], options.count
    for digits, target in TARGETS.items():
        computer = precise(angle="deg", digits=digits)
        means = mean_cycles(computer, count)
        tries = sum(second_tries(computer, n, race_arguments(computer, n, count)) for n in RACE)
        cells = columns[str(digits)] = {name: f"{mean:,.0f}" for name, mean in means.items()}
        cells["÷ HP-35"], cells["target"] = f"{share_of_hp_35(means):.3f}", f"{target:.2f}"
        cells["second tries"] = f"{tries / count / len(RACE):.3%}"
        radians = precise(digits=digits)
        for machine in radians, precise(firmware="precise-small", digits=digits):
            cells[f"{machine.firmware}, microwords"] = f"{len(machine.image.words):,}"
            cells[f"{machine.firmware}, constants"] = f"{len(machine.image.constants):,}"
        results = [
            machine.call(case.function, *case.args)
            for machine, names in ((radians, FUNCTIONS), (computer, ANGULAR))
            for case in generated(machine, names, 20)
        ]
        worst = max(results, key=lambda result: result.cycles)
        slowest.append(
            [str(digits), " ".join(map(str, (worst.function, *worst.args))), f"{worst.cycles:,}"]
        )
    show(columns, cells, "digits")
    print()
    print(table(["digits", "slowest call found", "cycles"], slowest, left=(0, 1)))


def compare(_: argparse.Namespace) -> None:
    """Beside `paper` at 16 digits, on each function's usual interval."""
    figures: dict[str, dict[str, str]] = {}
    names = [name for name in FUNCTIONS if name in Computer().functions]
    for firmware in "paper", "precise":
        computer = Computer(firmware=firmware, precision="enhanced")
        for found in sweeps(computer, names, Sampling(count=50000)):
            image, name, error = computer.image, found.function, found.max_ulp
            for title, cell in {
                "ulps": f"{error:.2f}" if error < 10 else f"{error:,.0f}",
                "cycles": f"{found.tally.cycles.mean:,.0f}",
                "words": str(len(reachable(image.program, [image.entries[name].address]))),
            }.items():
                figures.setdefault(f"{title}\n{firmware}", {})[name] = cell
        figures[f"words\n{firmware}"]["whole ROM"] = str(len(computer.image.words))
    order = sorted(figures, key=lambda title: "ucw".index(title[0]))
    show({title: figures[title] for title in order}, (*names, "whole ROM"))


def exhaustive(options: argparse.Namespace) -> None:
    """Sweep every 7-digit argument, a decade at a time. It can be stopped and started again."""
    if not options.status:
        exhaustive_run.run(options.folder, options.functions, options.jobs, options.again)
    sys.exit(not exhaustive_run.status(options.folder, options.functions))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)

    def command(part: Any) -> Any:
        made = commands.add_parser(part.__name__.replace("_", "-"), help=part.__doc__)
        made.set_defaults(part=part)
        return made.add_argument

    option = command(budget)
    option("--scheme", nargs="+", default=["parallel", "jacobi"])
    option("--digits", nargs="+", type=int, default=[7, 10, 16, 34])
    option("--angle", choices=["rad", "deg"], default="rad")
    option("--count", type=int, default=250, help="arguments of each function and kind")
    option("--where", action="store_true", help="print the arguments of each largest error")
    command(cycles)("--count", type=int, default=100_000, help="arguments of each function")
    command(compare)
    option, unary = command(exhaustive), exhaustive_run.UNARY
    option("folder", type=Path, help="where the checkpoints are kept")
    option("--functions", nargs="+", choices=unary, default=unary)
    option("--jobs", type=int)
    option("--status", action="store_true", help="only print what has been covered")
    option("--again", action="store_true", help="repeat the decades that other microcode finished")
    options = parser.parse_args()
    options.part(options)


if __name__ == "__main__":
    main()
