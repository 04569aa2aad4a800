"""Measures the costs of one design, in this process or in a worker."""

import hashlib
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from decsim.asm.parameters import reads_parameter
from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.functions.record import Reference
from decsim.lab.accuracy.judge import Judge
from decsim.lab.accuracy.single_result import judged_results
from decsim.lab.accuracy.tally import Tally
from decsim.lab.bound.analysis import safe_bound
from decsim.lab.explore.grid import MICROCODE_KEYS, RESULT_KEYS, Point
from decsim.machine.description import Description
from decsim.machine.image import Image
from decsim.machine.isa import NO_RESULT
from decsim.machine.numbers.columns import Numbers


@dataclass(frozen=True)
class Workload:
    """The calls that every design makes: for each function, a column for each argument."""

    args: Mapping[str, Sequence[Numbers]]
    reference: Reference | None
    synthesized: bool  # whether each design's twin goes through Yosys too


@dataclass(frozen=True)
class RomSize:
    """The microwords and the constants that the functions can reach, as `--only` keeps them."""

    words: int
    word_bits: int
    constants: int
    constant_bits: int

    @property
    def bits(self) -> int:
        return self.words * self.word_bits + self.constants * self.constant_bits


@dataclass(frozen=True)
class Accuracy:
    """`max_rel` is at least 1 if a result is wrongly missing or given, or a wrong special value."""

    max_rel: Decimal
    max_abs: Decimal | None
    max_ulp: Decimal | None
    unmeasured: int  # calls whose error the reference leaves undecided; the figures omit them


@dataclass(frozen=True, eq=False)
class Design:
    """A point of the grid, with its measured costs."""

    point: Point
    precision: str
    description: Description
    rom: RomSize
    cycles: Mapping[str, float]  # the mean of each function
    slowest: Mapping[str, int]  # the worst found
    bounds: Mapping[str, int | None]  # for any arguments; None where there is none
    accuracy: Mapping[str, Accuracy]  # empty until it has been judged
    warnings: tuple[str, ...]
    results_digest: str  # the same for two designs only if they give the same results
    logic_cells: int | None  # of its twin, if that was synthesized
    reads_precision: bool = True  # else `precision` only chose the default of `digits`
    inputs: frozenset[str] = frozenset()  # the files that it was made from

    @property
    def max_rel(self) -> Decimal:
        return max(each.max_rel for each in self.accuracy.values())

    @property
    def worst_found(self) -> int:
        return max(self.slowest.values())

    @property
    def bound(self) -> int | None:
        """That of its slowest function, if all have one."""
        found = [bound for bound in self.bounds.values() if bound is not None]
        return max(found) if len(found) == len(self.bounds) else None

    @property
    def unmeasured(self) -> int:
        """Calls whose error is undecided."""
        return sum(each.unmeasured for each in self.accuracy.values())

    @property
    def microcode(self) -> str:
        """The firmware and its scheme."""
        return " ".join(str(self.point[key]) for key in MICROCODE_KEYS if self.point[key])

    @property
    def setting(self) -> Point:
        """The rest of the point."""
        return {key: value for key, value in self.point.items() if key not in MICROCODE_KEYS}


def measure(
    point: Point, options: Mapping[str, Any], workload: Workload, judged: bool
) -> Design | DecsimError:
    """Build a computer and run the workload, or return the reason why that cannot be done."""
    cycles, slowest, bounds, accuracy = {}, {}, {}, {}
    try:
        computer = Computer(**options)
        image = computer.image
        names = entry_points(computer, [*workload.args])
        kept = image if computer.options["only"] else computer.assembly.only(names).image
        for function, columns in workload.args.items():
            args = [_rounded(column, computer) for column in columns]
            outcomes = computer.call_many(function, *args)
            cycles[function] = float(outcomes.cycles.mean())
            slowest[function] = int(outcomes.cycles.max())
            bounds[function] = safe_bound(image, computer.resolve(function), slowest[function])
            if judged:
                judges = (
                    Judge(
                        computer, function, reference=workload.reference, split_one_in=0, result=k
                    )
                    for k in judged_results(computer, function, workload.reference)
                )
                tallies = (
                    judge.tally(args, outcomes, ordered=False, bins=None) for judge in judges
                )
                accuracy[function] = _accuracy(sum(tallies, Tally()))
        cells = _logic_cells(image) if workload.synthesized else None
    except DecsimError as error:
        return error
    rom = RomSize(len(kept.words), kept.word_bits, len(kept.constants), kept.constant_bits)
    return Design(
        point,
        computer.precision,
        computer.description,
        rom,
        cycles,
        slowest,
        bounds,
        accuracy,
        computer.warnings,
        _results_digest(image),
        cells,
        reads_parameter(image, "precision"),
        computer.inputs,
    )


def measure_packed(packed: bytes) -> Design | DecsimError:
    """`measure`, in a worker."""
    return measure(*pickle.loads(packed))


def entry_points(computer: Computer, functions: Sequence[str]) -> list[str]:
    """Each function once, under the firmware's name for it."""
    try:
        return list(dict.fromkeys(map(computer.resolve, functions)))
    except DecsimError as error:
        raise DecsimError(f"in the firmware {computer.firmware}: {error}") from None


def _results_digest(image: Image) -> str:
    """A digest of the microcode and of the keys that decide its results.

    The words are taken decoded, since their bits depend on whether the machine has a divider.
    """
    keys = [getattr(image.description, key) for key in RESULT_KEYS]
    parts = keys, image.program, image.constants, sorted(image.entries.items())
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _logic_cells(image: Image) -> int:
    from decsim.rtl.synthesis import synthesize  # Amaranth is an extra

    return synthesize(image).total.logic_cells


def _rounded(column: Numbers, computer: Computer) -> Numbers:
    values = (computer.operand(column.decimal(row)) for row in range(len(column)))
    return Numbers.of(values, computer.description)


def _accuracy(tally: Tally) -> Accuracy:
    errors = tally.errors
    wrong = NO_RESULT & {*tally.wrongly_raised, *tally.missed}
    relative = max(
        errors.relative.largest or Decimal(0), Decimal(bool(wrong or tally.wrong_special.count))
    )
    return Accuracy(relative, errors.absolute.largest, errors.ulps.largest, tally.unmeasured)
