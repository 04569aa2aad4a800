"""A sweep's error statistics, and the pass/fail check of its errors against a limit."""

from collections.abc import Set
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from decsim.errors import DecsimError
from decsim.lab.accuracy.tally import ErrorFigures, Split, Tally, Violations
from decsim.lab.sampling import Plan
from decsim.machine.isa import NO_RESULT, Flag
from decsim.machine.numbers.operands import Argument, unrounded
from decsim.text.notation import worst_of
from decsim.text.numbers import parse_number

Limit = Argument | float | None

WRONG_SPECIAL = "an infinity, a NaN or the sign of a zero is wrong"


@dataclass(frozen=True)
class Sweep:
    """`tally` has every figure; `paper` has the printed ones, if the arguments are the paper's."""

    plan: Plan
    tally: Tally
    paper: ErrorFigures | None
    reference: str | None = None

    @property
    def function(self) -> str:
        return self.plan.label

    @property
    def errors(self) -> ErrorFigures:
        absolute, relative = self.tally.errors.absolute, self.tally.errors.relative
        return ErrorFigures(absolute.largest, absolute.mean, relative.largest, relative.mean)

    @property
    def max_ulp(self) -> Decimal | None:
        return self.tally.errors.ulps.largest

    @property
    def ulp_bound(self) -> float:
        """The largest error, in ulps, of a correctly rounded result."""
        return 0.5 if self.plan.axis.machine.first_rounding.name.startswith("HALF") else 1.0

    @property
    def split(self) -> Split | None:
        """The error of the approximant, and what rounding adds."""
        return self.tally.split(self.plan.axis.machine.digits)

    @property
    def missed_zeros(self) -> int:
        """Results that should be 0 and are not. They have no error in ulps, nor a relative one."""
        return self.tally.errors.absolute.count - self.tally.errors.ulps.count

    @property
    def basis(self) -> str:
        """What the maxima rest on. Only those of a finished exhaustive sweep are bounds."""
        return worst_of(self.tally.count)

    def failures(self, *, max_ulp: Limit = None, max_rel: Limit = None) -> list[str]:
        """Why the sweep fails a gate. An error that no figure can measure fails every gate."""
        if max_ulp is None and max_rel is None:
            return []
        tally, found = self.tally, []
        for name, limit, spread in (
            ("error in ulps", read_limit(max_ulp), tally.errors.ulps),
            ("relative error", read_limit(max_rel), tally.errors.relative),
        ):
            if limit is not None and spread.largest is not None and spread.largest > limit:
                where = " ".join(map(str, spread.extremes[0].case.args))
                found.append(f"the {name} is {spread.largest:.6g} at {where}, above {limit:g}")
        found += self.flag_failures(NO_RESULT)
        if tally.wrong_special.count:
            found.append(f"{WRONG_SPECIAL} {_in_calls(tally.wrong_special)}")
        if self.missed_zeros:
            found.append(f"a true zero is missed in {self.missed_zeros:,} of the calls")
        if tally.unmeasured:
            found.append(
                f"the error is undecided in {tally.unmeasured:,} of the calls, "
                "where the reference cannot be worked out closely enough"
            )
        return found

    def flag_failures(self, among: Set[Flag]) -> list[str]:
        """A line for each of some flags that was raised wrongly, and for each that was missed."""
        texts = "the result is wrongly missing ({})", "the result is wrongly given ({})"
        if self.plan.axis.machine.ieee:
            texts = "{} is raised wrongly", "{} is missed"
        return [
            f"{text.format(flag)} {_in_calls(flags[flag])}"
            for text, flags in zip(
                texts, (self.tally.wrongly_raised, self.tally.missed), strict=True
            )
            for flag in sorted(among & flags.keys())
        ]


def _in_calls(seen: Violations) -> str:
    return f"in {seen.count:,} of the calls, such as at {' '.join(map(str, seen.example[0].args))}"


def read_limit(limit: Limit) -> Decimal | None:
    exact = unrounded(limit) if isinstance(limit, Fraction) else limit
    value = None if limit is None else parse_number(str(exact))
    if value is not None and value < 0:
        raise DecsimError(f"a limit on the error cannot be negative, as {limit} is")
    return value
