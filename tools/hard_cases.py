"""Run generated hard cases through `precise`, and print each call that is not correctly rounded.

At the firmware's own guard no call may carry `precision-loss`. At any other, a call must be right
or carry it. With no options, every mode, size, angle and scheme is run, which takes a while.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import product
from pathlib import Path

if not __package__:
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from decsim import Computer
from decsim.errors import MachineFault
from decsim.machine.description import ROUNDINGS
from tools.correct_rounding import ANGULAR, FUNCTIONS, correct
from tools.hard_arguments import Case, cases


def verdict(computer: Computer, name: str, args: Sequence[Decimal]) -> tuple[str, str]:
    """One of "right", "flagged" and "wrong", and for the last two what came and what was due."""
    due = correct(computer, name, args)
    try:
        result = computer.call(name, *args)
    except MachineFault as fault:
        return "wrong", str(fault)
    if (result.value, result.flags) == due:
        return "right", ""
    came, wanted = (f"{it.value} [{' '.join(sorted(it.flags))}]" for it in (result, due))
    word = "flagged" if "precision-loss" in result.flags else "wrong"
    return word, f"{name} {' '.join(map(str, args))} gives {came}, not {wanted}"


def generated(computer: Computer, names: Iterable[str], count: int, seed: int = 0) -> list[Case]:
    machine = computer.description
    return [
        case
        for name in names
        for case in cases(name, machine.digits, machine.emax, computer.angle, count, seed)
    ]


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, choices in {
        "functions": FUNCTIONS,
        "rounding": [str(mode) for mode in ROUNDINGS],
        "angle": ["rad", "deg", "grad"],
        "scheme": Computer(firmware="precise").schemes,
    }.items():
        parser.add_argument(f"--{name}", nargs="+", choices=choices, default=choices)
    parser.add_argument("--digits", nargs="+", type=int, default=[7, 10, 16, 34])
    parser.add_argument("--guard", nargs="+", type=int, default=[None])
    parser.add_argument("--emax", type=int, default=6144)
    parser.add_argument("--count", type=int, default=100, help="calls of each function and kind")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--show", type=int, default=3, help="failures of each function and machine")
    return parser.parse_args()


def _computers(options: argparse.Namespace) -> Iterator[Computer]:
    for scheme, guard, rounding, angle, digits in product(
        options.scheme, options.guard, options.rounding, options.angle, options.digits
    ):
        settings = {"digits": digits, "emax": options.emax, "rounding": rounding}
        settings |= {"guard": guard} if guard else {}
        yield Computer(firmware="precise", scheme=scheme, angle=angle, settings=settings)


def main() -> int:
    options, total, failed = _options(), Counter[str](), 0
    own_guard = Computer(firmware="precise").description.guard
    for computer in _computers(options):
        machine, counts, failures = computer.description, Counter[str](), Counter[str]()
        print(
            f"{computer.scheme}, {computer.angle}, digits={machine.digits}, "
            f"guard={machine.guard}, rounding={machine.rounding}"
        )
        names = [name for name in options.functions if computer.angle == "rad" or name in ANGULAR]
        for kind, name, args in generated(computer, names, options.count, options.seed):
            word, account = verdict(computer, name, args)
            counts[word] += 1
            if word == "wrong" or (word == "flagged" and machine.guard == own_guard):
                failures[name] += 1
                if failures[name] <= options.show:
                    print(f"  {word} ({kind}): {account}")
        print(
            f"  {_summary(counts)}",
            *(f"{n} {k}" for n, k in failures.items()),
            sep="; ",
            flush=True,
        )
        total += counts
        failed += failures.total()
    print(f"in all: {_summary(total)}")
    return int(failed > 0)


def _summary(counts: Counter[str]) -> str:
    return ", ".join(f"{counts[word]:,} {word}" for word in ("right", "flagged", "wrong"))


if __name__ == "__main__":
    sys.exit(main())
