"""The errors that the Appendix states (§§3, 4), on the simulated machine."""

from collections.abc import Iterator
from decimal import Decimal

from decsim.computer import Computer
from decsim.lab.appendix import PAPER_FUNCTIONS, claims
from decsim.lab.paper.bench import BLOCKS, Bench
from decsim.lab.paper.findings import BOUND, LEAST, Finding, figure
from decsim.lab.sweep import sweep

ACCURATE_DIGITS = {"ordinary": 8, "enhanced": 12}  # §3 says "8–9" and "12–13"


def on_long_registers(bench: Bench) -> Iterator[Finding]:
    for precision in BLOCKS:
        yield from stated_errors(bench.computer(precision).lengthened(), bench.count)


def as_rounded(bench: Bench) -> Iterator[Finding]:
    for precision in BLOCKS:
        yield from stated_errors(bench.computer(precision), bench.count)


def stated_errors(computer: Computer, count: int) -> Iterator[Finding]:
    block, worst = BLOCKS[computer.precision], Decimal(0)
    for function in PAPER_FUNCTIONS:
        printed = claims(computer.precision)[function].printed
        measured = sweep(computer, function, count=count, jobs=1).errors
        for name, claimed in vars(printed).items():
            if claimed is not None:
                claim = f"{block} {function}, {name.replace('_', ' ')}"
                yield figure(claim, BOUND, claimed, getattr(measured, name))
        # The logarithm has no relative bound, as the footnote to §3 allows.
        worst = max(worst, (measured.max_rel if printed.max_rel else measured.max_abs) or worst)
    claimed_digits = ACCURATE_DIGITS[computer.precision]
    yield figure(f"{block} accurate digits, at worst", LEAST, claimed_digits, -worst.log10())
