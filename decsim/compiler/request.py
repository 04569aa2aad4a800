"""Checks what a user asks the compiler for, and makes a `Task` of it."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from decsim.asm.scope import machine_scope
from decsim.compiler.convention import is_library_routine
from decsim.compiler.task import Task
from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.functions.endpoints import INFINITY, read_decimal_end
from decsim.functions.formula import Formula
from decsim.functions.inlining import inlined
from decsim.lab.sampling import Bound
from decsim.lab.sampling.ordinals import ordinal, value_at
from decsim.lab.sweep import Limit, read_limit
from decsim.machine.isa import Address
from decsim.text.decimal_context import wide_context
from decsim.text.walk import names_in

DEFAULT_EXCESS = 0.01  # ulps beyond the rounding's own bound
LARGEST_LIMIT = 10**30  # ulps

_NAME = re.compile(r"[a-z_][a-z0-9_]{0,39}")
_KEYWORDS = ("and", "or", "not", "if", "pi", "precision", "scheme", "angle", "any_general")


def make_task(
    computer: Computer,
    formula: str,
    name: str,
    low: Bound = None,
    high: Bound = None,
    max_ulp: Limit = None,
    max_constants: int | None = None,
) -> Task:
    """A task whose ends are machine numbers. It has the variable y only if the formula uses it."""
    if max_constants is not None and max_constants < 1:
        raise DecsimError(f"--max-constants must be at least 1, not {max_constants}")
    written, name = " ".join(formula.split()), _read_name(name, computer)
    parsed = _read_formula(inlined(written, ("x", "y"), computer.definitions))
    rounding = Task(parsed, name, computer, 0).rounding_ulp
    limit = _read_max_ulp(max_ulp, rounding)
    first, last = _read_end(low, -1, computer), _read_end(high, 1, computer)
    if first is not None and last is not None and first >= last:
        raise DecsimError(
            f"the interval from {str(low).strip()} to {str(high).strip()} must run upwards, and "
            f"hold at least two numbers of {computer.description.digits} digits"
        )
    calls_own = written != parsed.text
    return Task(
        parsed, name, computer, limit, first, last, max_constants, written if calls_own else None
    )


def _read_formula(text: str) -> Formula:
    """The parser refuses quotes, semicolons and control characters."""
    formula = Formula(text, ("x", "y"))
    return formula if "y" in names_in(formula.tree) else Formula(formula.text)


def _read_name(given: str, computer: Computer) -> str:
    """A loaded file's names hide the firmware's, so one that microcode relies on is refused."""
    name, image = given.strip().lower(), computer.image
    if not _NAME.fullmatch(name):
        raise DecsimError(
            f"{given!r} cannot name a function: use up to 40 letters, digits and underscores, "
            "and begin with a letter"
        )
    places = {key.lower() for key, place in image.names.items() if not isinstance(place, Address)}
    if name in places:
        meaning = "a register, a counter or a bit"
    elif name in _KEYWORDS or name in machine_scope(computer.description, {}).names:
        meaning = "a reserved word"
    elif name in image.labels and is_library_routine(name):
        meaning = "a routine of the firmware"
    else:
        return name
    raise DecsimError(
        f"in microassembly, {name!r} is {meaning}; choose another name, such as my_{name}"
    )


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


def _read_end(end: Bound, side: int, computer: Computer) -> Decimal | None:
    """The last machine number within an end; None if there is none beyond it.

    `side` is −1 for the lower end, and 1 for the upper.
    """
    if end is None:
        return None
    machine, option = computer.description, "--from" if side < 0 else "--to"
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
    if value and value.adjusted() < -machine.emax and outwards:
        return Decimal(0)
    return value_at(ordinal(value, machine), machine)
