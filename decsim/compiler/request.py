"""Checks what a user asks the compiler for, and makes a `Task` of it."""

import re
from collections.abc import Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from decsim.compiler.convention import ARGUMENTS, is_taken
from decsim.compiler.task import Ends, Task
from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.functions.endpoints import INFINITY, read_decimal_end
from decsim.functions.formula import Formula, FormulaError, checked_tree
from decsim.functions.inlining import inlined, own_functions, renamed
from decsim.functions.record import VARIABLES
from decsim.lab.sampling import Bound
from decsim.lab.sampling.ordinals import least_decade, ordinal, value_at
from decsim.lab.sweep import Limit, read_limit
from decsim.text.decimal_context import wide_context
from decsim.text.expressions import parse_expression
from decsim.text.walk import names_in

DEFAULT_EXCESS = 0.01  # ulps beyond the rounding's own bound
LARGEST_LIMIT = 10**30  # ulps

_NAME = re.compile(r"[a-z_][a-z0-9_]{0,39}")
_NAME_RULE = "use up to 40 letters, digits and underscores, and begin with a letter"
_MAX_ABS_DECADES = 280  # which floats can hold

Ranges = Mapping[str, str | Sequence[Bound]]


def make_task(
    computer: Computer,
    formula: str,
    name: str,
    low: Bound = None,
    high: Bound = None,
    max_ulp: Limit = None,
    max_constants: int | None = None,
    ranges: Ranges | None = None,
    max_abs: Limit = None,
) -> Task:
    """A task whose ends are machine numbers. Without `ranges`, it has x, and y if that is used."""
    if max_constants is not None and max_constants < 1:
        raise DecsimError(f"--max-constants must be at least 1, not {max_constants}")
    if ranges and (low, high) != (None, None):
        raise DecsimError(
            "--range gives each variable its ends, so --from and --to cannot go with it"
        )
    written, name = " ".join(formula.split()), _read_name(name, computer)
    names = _read_variables(written, ranges or {}, computer)
    usual = VARIABLES[: len(names)]
    plain = renamed(written, {own: x for own, x in zip(names, usual, strict=True) if own != x})
    parsed = Formula(inlined(plain, usual, computer.definitions), usual)
    limit = _read_max_ulp(max_ulp, Task(parsed, name, computer, 0).rounding_ulp)
    first, *later = [_read_range(*each, computer) for each in (ranges or {}).items()] or [
        _read_interval(low, high, computer)
    ]
    differs = written != parsed.text or names != usual
    return Task(
        parsed,
        name,
        computer,
        limit,
        *first,
        max_constants,
        written if differs else None,
        names,
        tuple(later),
        _read_max_abs(max_abs),
    )


def _read_variables(text: str, ranges: Ranges, computer: Computer) -> tuple[str, ...]:
    """The parser refuses quotes, semicolons and control characters."""
    names = tuple(name.strip().lower() for name in ranges)
    if len(names) > len(ARGUMENTS):
        raise DecsimError(f"a function has at most {len(ARGUMENTS)} variables, not {len(names)}")
    for name in names:
        if not _NAME.fullmatch(name) or name in ("and", "or", "not", "if") or names.count(name) > 1:
            raise DecsimError(f"{name!r} cannot name a variable: {_NAME_RULE}, each name once")
    try:
        checked_tree(text, names or ("x", "y"), own=own_functions(computer.definitions))
    except FormulaError as error:
        if error.message.startswith("unknown name") and "(...)" not in error.hint:
            error.hint += f"; or give it a range, as in --range {error.span.excerpt}=0:1"
        raise
    return names or ("x", "y")[: 1 + ("y" in names_in(parse_expression(text)))]


def _read_name(given: str, computer: Computer) -> str:
    """A loaded file's names hide the firmware's, so one that microcode relies on is refused."""
    if not _NAME.fullmatch(name := given.strip().lower()):
        raise DecsimError(f"{given!r} cannot name a function: {_NAME_RULE}")
    if meaning := is_taken(name, computer):
        raise DecsimError(
            f"in microassembly, {name!r} is {meaning}; choose another name, such as my_{name}"
        )
    return name


def _read_interval(low: Bound, high: Bound, computer: Computer) -> Ends:
    first, last = _read_end(low, -1, "--from", computer), _read_end(high, 1, "--to", computer)
    if first is not None and last is not None and first >= last:
        raise DecsimError(
            f"the interval from {str(low).strip()} to {str(high).strip()} must run upwards, and "
            f"hold at least two numbers of {computer.description.digits} digits"
        )
    return first, last


def _read_range(name: str, given: str | Sequence[Bound], computer: Computer) -> Ends:
    """An end that is left out is open. A range may be a single number."""
    ends = [end.strip() or None for end in given.split(":")] if isinstance(given, str) else given
    if not (isinstance(ends, Sequence) and len(ends) == 2):
        raise DecsimError(f"the range of {name} has two ends, as in {name}=0:1, not {given!r}")
    first, last = (
        _read_end(e, s, f"for {name}, the end", computer)
        for e, s in zip(ends, (-1, 1), strict=True)
    )
    if first is not None and last is not None and first > last:
        raise DecsimError(
            f"the range of {name}, from {ends[0]} to {ends[1]}, must run upwards, and hold a "
            f"number of {computer.description.digits} digits"
        )
    return first, last


def _read_max_abs(given: Limit) -> Decimal | None:
    if (limit := read_limit(given)) and abs(limit.adjusted()) > _MAX_ABS_DECADES:
        raise DecsimError(f"--max-abs must lie within 1e±{_MAX_ABS_DECADES}, not {given}")
    return limit or None


def _read_max_ulp(given: Limit, rounding: float) -> float:
    if (limit := read_limit(given)) is None:
        return rounding + DEFAULT_EXCESS
    if limit > LARGEST_LIMIT:
        raise DecsimError(f"--max-ulp must be at most {LARGEST_LIMIT:.0e}, not {given}")
    if float(limit) <= rounding:
        raise DecsimError(
            f"--max-ulp must be above {rounding:g}, which the final rounding alone can reach; "
            f"the default is {rounding + DEFAULT_EXCESS:g}"
        )
    return float(limit)


def _read_end(end: Bound, side: int, option: str, computer: Computer) -> Decimal | None:
    """The last machine number within an end; None if there is none beyond it.

    `side` is −1 for the lower end, and 1 for the upper.
    """
    if end is None:
        return None
    machine = computer.description
    if word := INFINITY.fullmatch(str(end)):
        if (word[1] in ("", "+")) != (side > 0):
            raise DecsimError(f"{option} {str(end).strip()} leaves the interval empty")
        return None
    exact = read_decimal_end(end, machine.digits, computer.mode.angle)
    value = wide_context(machine.digits, ROUND_CEILING if side < 0 else ROUND_FLOOR).plus(exact)
    outwards = (value > 0) == (side > 0)
    if value and value.adjusted() > machine.emax:
        if outwards:
            return None
        raise DecsimError(f"{option} {str(end).strip()} leaves no number of the machine's range")
    if value and value.adjusted() < least_decade(machine) and outwards:
        return Decimal(0)
    return value_at(ordinal(value, machine), machine)
