"""The entry point of a compiled file, which calls the routine and rounds."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal, localcontext
from math import inf

from decsim.compiler.convention import PREFIX, is_taken
from decsim.compiler.spelling import line
from decsim.compiler.task import Candidate, Task
from decsim.errors import DecsimError
from decsim.functions.analysis.limits import DEPTHS, limit
from decsim.functions.inlining import inlined
from decsim.functions.record import VARIABLES, operand_places
from decsim.functions.reference import TINY, formula_value
from decsim.lab.sampling import Interval
from decsim.text.decimal_context import wide_context
from decsim.text.notation import number_text

_REGISTERS = "X", "Y", "r11", "r12", "r13", "r14", "r15"


def routine_name(task: Task) -> str:
    """`f_NAME`, unless that would hide a routine which this file or another may call."""
    name = PREFIX + task.name
    return f"{name}_compiled" if name in task.computer.image.labels else name


def operand_names(task: Task) -> Sequence[str]:
    """The user's own names; or the usual ones, if microassembly would take those amiss."""
    places = operand_places(task.names)
    is_clear = all(
        places[name] == place and (name in VARIABLES or not is_taken(name, task.computer))
        for place, name in enumerate(task.names)
    )
    return task.names if is_clear and task.name not in task.names else task.formula.variables


def declarations(task: Task, usual: Sequence[Interval]) -> list[str]:
    """The formula, and the usual interval of each operand."""
    names, text = operand_names(task), task.formula.text
    if names != task.formula.variables and inlined(
        task.text, names, task.computer.definitions
    ) == inlined(task.text, names, {}):
        text = task.text
    ends = [f"{number_text(each.low)}, {number_text(each.high)}" for each in usual]
    if len(set(ends)) == 1:
        return [f'.computes "{text}", {ends[0]}']
    return [
        f'.computes "{text}"',
        *(f".range {x}, {both}" for x, both in zip(names, ends, strict=True)),
    ]


def entry_lines(
    task: Task, candidate: Candidate, name: str, ending: str, directives: Sequence[str] = ()
) -> list[str]:
    """An entry point that calls the routine, and then does `ending`."""
    operands = [each.upper() for each in operand_names(task)]
    call = [*["move H, Y"] * (len(operands) > 1), f"call {routine_name(task)}"]
    heading, body = (
        [f".entry {name}({', '.join(operands)})", *directives],
        [line(*call), line(ending)],
    )
    if not task.computer.description.ieee:
        return heading + body
    registers, limits = _REGISTERS[: len(operands)], _at_infinities(task, candidate, ending)
    tests = [
        line(f"ecompare {each}.e, {kind}", f"goto .nan_{each.lower()} if equal")
        for kind in ("signalling", "quiet") * (len(operands) > 1)
        for each in registers
    ]
    nans = [
        row
        for each in registers * (len(operands) > 1)
        for row in (f".nan_{each.lower()}:", line(f"move X, {each}", "goto pass_nan"))
    ]
    tests += [line("ecompare X.e, infinite", "goto .infinite if equal")] * bool(limits)
    normalised = [line(f"finite_operand {each}") for each in registers]
    return [*heading, *tests, *normalised, *body, *nans, *limits]


def _at_infinities(task: Task, candidate: Candidate, ending: str) -> list[str]:
    """For a formula in one variable, its limit at each open end. Any other infinity is invalid."""
    ends = {1: candidate.high, -1: candidate.low} if len(task.names) == 1 else {}
    limits = {sign: None if end is not None else _limit(task, sign) for sign, end in ends.items()}
    if not any(value is not None for value in limits.values()):
        return []
    lines = [".infinite:", line("goto .minus_infinity if X.s")]
    for sign, value in limits.items():
        lines += [".minus_infinity:"] * (sign < 0)
        if value is None:
            lines.append(line("goto fail_invalid"))
        elif value.is_infinite():
            lines.append(line(f"set X.s, {str(value < 0).lower()}", "goto infinity"))
        else:
            is_long = len(value.as_tuple().digits) > task.computer.description.width
            fetch = f"load X, {number_text(value)}" if value else "move X, 0"
            lines.append(line(fetch, *["set sticky, true"] * is_long, ending))
    return lines


def _limit(task: Task, sign: int) -> Decimal | None:
    machine, seen = task.numbers, []
    digits = machine.width + 4

    def beside(side: int, depth: int) -> Decimal | None:
        x = Decimal(side).scaleb(depth * (digits + 2))
        found = formula_value(task.formula, [x], digits, machine.emax, decide=False).value
        seen.append(found := Decimal(0) if found and abs(found) <= TINY else found)
        return found

    with suppress(DecsimError), localcontext(wide_context(2 * digits)):
        found = limit(beside, (sign,), DEPTHS, Decimal(1).scaleb(-digits - 1))
        if found is inf or (found and found.adjusted() > machine.emax):
            return Decimal("Infinity").copy_sign(next(filter(None, seen[::-1])))
        return None if found is None else wide_context(digits).normalize(found)
    return None
