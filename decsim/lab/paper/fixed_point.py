"""What floating point costs over fixed point, at seven digits (Appendix §2)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from random import Random

from decsim.computer import Computer
from decsim.lab.paper.bench import BENCHMARKS, Bench
from decsim.lab.paper.findings import ABOUT, ORDER, Finding, ratio
from decsim.machine.number import Number, tetrads
from decsim.numbers.columns import Numbers

DIGITS = 7
SLOWDOWNS = {"add": (ORDER, 10), "sub": (ORDER, 10), "mul": (ABOUT, 2), "div": (ABOUT, 2)}


def floating_against_fixed(bench: Bench) -> Iterator[Finding]:
    computer = seven_digits(bench.computer())
    columns = operands(bench.count)
    floating = [Numbers.of(column, computer.description) for column in columns]
    fixed = [as_fixed(column, computer) for column in columns]
    for operation, (rule, claimed) in SLOWDOWNS.items():
        slow = computer.call_many(operation, *floating).cycles.mean()
        fast = computer.call_many(f"fixed_{operation}", *fixed).cycles.mean()
        yield ratio(f"{operation}, clocks", rule, claimed, slow, fast)


def seven_digits(model: Computer) -> Computer:
    """The model's hardware at seven digits, with the fixed-point operations loaded."""
    machine = model.description
    adder = min(machine.adder_tetrads, DIGITS + machine.guard + 1)
    settings = model.options["settings"] | {"digits": DIGITS, "summator_digits": adder}
    return model.replace(settings=settings, load=BENCHMARKS / "fixed.uasm")


def operands(count: int) -> list[list[Decimal]]:
    """Columns x and y of either sign, with 0 < |x| < |y| < 1/2 so that no result overflows."""
    random = Random(0)
    pairs = [sorted(random.sample(range(1, 10**DIGITS // 2), 2)) for _ in range(count)]
    return [
        [Decimal(f"{random.choice('+-')}{units}e-{DIGITS}") for units in column]
        for column in zip(*pairs, strict=True)
    ]


def as_fixed(values: Sequence[Decimal], computer: Computer) -> Numbers:
    """Fractions with their leading zeros in the register, and no exponent."""
    machine = computer.description
    mantissas = (tetrads(int(abs(x).scaleb(machine.width)), machine.length) for x in values)
    held = [Number(x < 0, 0, mantissa) for x, mantissa in zip(values, mantissas, strict=True)]
    return Numbers.held(held, machine)
