"""The ways to compute the common block that the Appendix recommends (§7), and its tangent (4.4)."""

from collections import Counter
from collections.abc import Iterator

from decsim.computer import Computer
from decsim.lab.appendix import PAPER_FUNCTIONS, claims
from decsim.lab.paper.bench import BLOCKS, Bench
from decsim.lab.paper.findings import BELOW, EQUAL, LEAST, Finding, figure, ratio
from decsim.lab.sweep import sweep
from decsim.lab.trace import total, trace
from decsim.machine.isa import Unit

UNREDUCED = "sin", "0.7654321"  # a call in which all the arithmetic is the block's
JACOBI_FORMULAS = {  # the operations written in (1″) and (2″)
    "ordinary": {"multiplications": 2, "additions": 4, "divisions": 2},
    "enhanced": {"multiplications": 2, "additions": 6, "divisions": 3},
}
ESSENTIAL = 1.5  # the least factor that is taken for an "essential advantage"

_ROUTINES = {"f_add": "additions", "f_sub": "additions", "f_div": "divisions"}


def parallel(bench: Bench) -> Iterator[Finding]:
    for precision, block in BLOCKS.items():
        overlap = total(trace(bench.computer(precision, "parallel"), *UNREDUCED).overlaps)
        yield figure(f"{block} clocks with both units busy", LEAST, 1, overlap)
        yield from _faster(bench, precision, "parallel", "horner")


def jacobi(bench: Bench) -> Iterator[Finding]:
    for precision, block in BLOCKS.items():
        own, horner = (operations(bench.computer(precision, s)) for s in ("jacobi", "horner"))
        for kind, claimed in JACOBI_FORMULAS[precision].items():
            yield figure(f"{block} {kind}", EQUAL, claimed, own[kind])
        yield ratio(f"{block} operations", BELOW, 1, own.total(), horner.total())
        yield from _faster(bench, precision, "jacobi", "horner")


def jacobi_fixed(bench: Bench) -> Iterator[Finding]:
    for precision in BLOCKS:
        yield from _faster(bench, precision, "jacobi-fixed", "jacobi")


def tangent(bench: Bench) -> Iterator[Finding]:
    for precision, block in BLOCKS.items():
        computer, claim = bench.computer(precision), claims(precision)["tan"]
        rival, own = (
            sweep(
                computer,
                function,
                low=claim.low,
                high=claim.high,
                count=bench.count,
                reference="tan(x)",
                jobs=1,
            )
            for function in ("sin_over_cos", "tan")
        )
        for name in ("max_rel", "mean_rel"):
            errors = (getattr(each.errors, name) for each in (rival, own))
            yield ratio(f"{block} {name.replace('_', ' ')}", LEAST, ESSENTIAL, *errors)
        args = own.plan.parts[0].rows(0, bench.count)
        clocks = (computer.call_many(each.function, *args).cycles.mean() for each in (rival, own))
        yield ratio(f"{block} clocks", LEAST, ESSENTIAL, *clocks)


def operations(computer: Computer) -> Counter[str]:
    """The products that a call starts, and the floating sums and quotients that it calls for."""
    image, counts = computer.image, Counter[str]()
    recorded = trace(computer, *UNREDUCED)
    for clock, after in zip(recorded.clocks, recorded.moments[1:], strict=True):
        if clock.stall:
            continue
        word = image.program[clock.address]
        if Unit.MULTIPLIER in word and word[Unit.MULTIPLIER].name == "multiply":
            counts["multiplications"] += 1
        here, there = (image.origins[at].routine for at in (clock.address, after.address))
        if there in _ROUTINES and here not in _ROUTINES and after.address == image.labels[there]:
            counts[_ROUTINES[there]] += 1
    return counts


def _faster(bench: Bench, precision: str, scheme: str, rival: str) -> Iterator[Finding]:
    for function in PAPER_FUNCTIONS:
        clocks = (bench.calls(precision, each, function).cycles.mean() for each in (scheme, rival))
        yield ratio(f"{BLOCKS[precision]} {function}, clocks", BELOW, 1, *clocks)
