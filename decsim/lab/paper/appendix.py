"""The Appendix's claims about errors and speed, measured on the simulated machine."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from random import Random

from decsim.asm.sources import SHIPPED_FIRMWARE
from decsim.computer import Computer, File
from decsim.errors import DecsimError
from decsim.functions.catalogue import PAPER_FUNCTIONS
from decsim.lab.paper.claim_rules import (
    ABOUT,
    BELOW,
    BOUND,
    EQUAL,
    LEAST,
    ORDER,
    Finding,
    figure,
    ratio,
)
from decsim.lab.paper.published.appendix import (
    ACCURATE_DIGITS,
    BLOCKS,
    JACOBI_OPERATIONS,
    SLOWDOWNS,
    claims,
)
from decsim.lab.profile import count_cycles
from decsim.lab.sampling import Sampling
from decsim.lab.sweep import sweep, sweeps
from decsim.lab.trace import total, trace
from decsim.machine.number import Number, tetrads
from decsim.machine.numbers.columns import Numbers

BENCHMARKS = SHIPPED_FIRMWARE / "benchmarks"
DEFAULT_COUNT = 4000
MAX_COUNT = 1_000_000
FIXED_DIGITS = 7  # of the machine on which §2 compares floating with fixed point
UNREDUCED = "sin", "0.7654321"  # a call in which all the arithmetic is the block's
ESSENTIAL = 1.5  # the least factor that is taken for an "essential advantage"


class Computers:
    """One machine under the `paper` firmware, at each precision and scheme that is asked for.

    `count` arguments go into each measured figure.
    """

    def __init__(
        self,
        machine: File | None = None,
        settings: Mapping[str, object] | None = None,
        count: int = DEFAULT_COUNT,
        engine: str = "auto",
    ) -> None:
        if not 2 <= count <= MAX_COUNT:
            raise DecsimError(f"the count must be from 2 to {MAX_COUNT:,}, not {count}")
        self.count = count
        self._first = Computer(
            machine=machine, settings=settings, engine=engine, load=BENCHMARKS / "quotient.uasm"
        )
        self._built = {(self._first.precision, self._first.scheme): self._first}

    def at(self, precision: str = "ordinary", scheme: str = "parallel") -> Computer:
        if (precision, scheme) not in self._built:
            self._built[precision, scheme] = self._first.replace(precision=precision, scheme=scheme)
        return self._built[precision, scheme]

    def mean_clocks(self, precision: str, scheme: str, function: str) -> float:
        """Over the Appendix's interval; every scheme gets the same arguments."""
        computer = self.at(precision, scheme)
        (part,) = Sampling(count=self.count).plan(computer, function).parts
        return float(computer.call_many(function, *part.rows(0, part.count)).cycles.mean())


def on_long_registers(computers: Computers) -> Iterator[Finding]:
    for precision in BLOCKS:
        yield from stated_errors(computers.at(precision).lengthened(), computers.count)


def as_rounded(computers: Computers) -> Iterator[Finding]:
    for precision in BLOCKS:
        yield from stated_errors(computers.at(precision), computers.count)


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


def parallel(computers: Computers) -> Iterator[Finding]:
    for precision, block in BLOCKS.items():
        overlap = total(trace(computers.at(precision, "parallel"), *UNREDUCED).overlaps)
        yield figure(f"{block} clocks with both units busy", LEAST, 1, overlap)
        yield from _faster(computers, precision, "parallel", "horner")


def jacobi(computers: Computers) -> Iterator[Finding]:
    for precision, block in BLOCKS.items():
        own, horner = (operations(computers.at(precision, s)) for s in ("jacobi", "horner"))
        for kind, claimed in JACOBI_OPERATIONS[precision].items():
            yield figure(f"{block} {kind}", EQUAL, claimed, own[kind])
        yield ratio(f"{block} operations", BELOW, 1, own.total(), horner.total())
        yield from _faster(computers, precision, "jacobi", "horner")


def jacobi_fixed(computers: Computers) -> Iterator[Finding]:
    for precision in BLOCKS:
        yield from _faster(computers, precision, "jacobi-fixed", "jacobi")


def tangent(computers: Computers) -> Iterator[Finding]:
    for precision, block in BLOCKS.items():
        computer, claim = computers.at(precision), claims(precision)["tan"]
        rival, own = sweeps(
            computer,
            ["sin_over_cos", "tan"],
            Sampling(low=claim.low, high=claim.high, count=computers.count),
            reference="tan(x)",
            jobs=1,
        )
        for name in ("max_rel", "mean_rel"):
            errors = (getattr(each.errors, name) for each in (rival, own))
            yield ratio(f"{block} {name.replace('_', ' ')}", LEAST, ESSENTIAL, *errors)
        args = own.plan.parts[0].rows(0, computers.count)
        clocks = (computer.call_many(each.function, *args).cycles.mean() for each in (rival, own))
        yield ratio(f"{block} clocks", LEAST, ESSENTIAL, *clocks)


def operations(computer: Computer) -> Counter[str]:
    """The operations of one call, under the names of `JACOBI_OPERATIONS`."""
    function, x = UNREDUCED
    found = count_cycles(computer, function, [x]).operations()
    return Counter(
        multiplications=found["multiplications"],
        additions=found["floating_additions"],
        divisions=found["divisions"],
    )


def _faster(computers: Computers, precision: str, scheme: str, rival: str) -> Iterator[Finding]:
    for function in PAPER_FUNCTIONS:
        clocks = (computers.mean_clocks(precision, each, function) for each in (scheme, rival))
        yield ratio(f"{BLOCKS[precision]} {function}, clocks", BELOW, 1, *clocks)


def floating_against_fixed(computers: Computers) -> Iterator[Finding]:
    """What floating point costs over fixed point (§2)."""
    computer = seven_digits(computers.at())
    columns = operands(computers.count)
    floating = [Numbers.of(column, computer.description) for column in columns]
    fixed = [as_fixed(column, computer) for column in columns]
    for operation, claimed in SLOWDOWNS.items():
        rule = ORDER if claimed == 10 else ABOUT  # the paper says "one decimal order"
        slow = computer.call_many(operation, *floating).cycles.mean()
        fast = computer.call_many(f"fixed_{operation}", *fixed).cycles.mean()
        yield ratio(f"{operation}, clocks", rule, claimed, slow, fast)


def seven_digits(model: Computer) -> Computer:
    """The model's hardware at seven digits, with the fixed-point operations loaded."""
    machine = model.description
    adder = min(machine.adder_tetrads, FIXED_DIGITS + machine.guard + 1)
    settings = model.options["settings"] | {"digits": FIXED_DIGITS, "summator_digits": adder}
    return model.replace(settings=settings, load=BENCHMARKS / "fixed.uasm")


def operands(count: int) -> list[list[Decimal]]:
    """Columns x and y of either sign, with 0 < |x| < |y| < 1/2 so that no result overflows."""
    random = Random(0)
    pairs = [sorted(random.sample(range(1, 10**FIXED_DIGITS // 2), 2)) for _ in range(count)]
    return [
        [Decimal(f"{random.choice('+-')}{units}e-{FIXED_DIGITS}") for units in column]
        for column in zip(*pairs, strict=True)
    ]


def as_fixed(values: Sequence[Decimal], computer: Computer) -> Numbers:
    """Fractions with their leading zeros in the register, and no exponent."""
    machine = computer.description
    mantissas = (tetrads(int(abs(x).scaleb(machine.width)), machine.length) for x in values)
    held = [Number(x < 0, 0, mantissa) for x, mantissa in zip(values, mantissas, strict=True)]
    return Numbers.held(held, machine)
