"""The text of a compiled file: its header, its requirements, its entry point and its routine."""

import re
import textwrap
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from decsim.asm.parameters import reads_parameter
from decsim.compiler.convention import ARGUMENTS, ARITHMETIC, PREFIX
from decsim.compiler.interval_guard import interval_guard
from decsim.compiler.spelling import line
from decsim.compiler.task import Candidate, Task
from decsim.functions.catalogue import CATALOGUE
from decsim.lab.sampling import Interval
from decsim.text.notation import number_text

_WIDTH = 100


def routine_name(task: Task) -> str:
    """`f_NAME`, unless that would hide a routine which this file or another may call."""
    name = PREFIX + task.name
    return f"{name}_compiled" if name in task.computer.image.labels else name


def signature(task: Task) -> str:
    """Such as `erf(x)`."""
    return f"{task.name}({', '.join(task.formula.variables)})"


def interval_text(low: Decimal | None, high: Decimal | None) -> str:
    """Such as `[0.5, 20]` or `[0, inf)`."""
    start = "(-inf" if low is None else f"[{number_text(low)}"
    return f"{start}, " + ("inf)" if high is None else f"{number_text(high)}]")


def machine_text(task: Task) -> str:
    """The firmware and every key of the machine that bears on results or clocks."""
    computer, machine = task.computer, task.computer.description
    keys = machine.keys_in_use()
    del keys["digits"], keys["guard"]
    keys["summator_digits"] = keys["summator_digits"] or "whole"
    parts = [
        f"{Path(computer.firmware).resolve().name} firmware",
        *[f"{computer.precision} precision"] * reads_parameter(computer.image, "precision"),
        f"{machine.digits} + {machine.guard} digits",
        *[f"scheme {computer.scheme}"] * bool(computer.schemes),
        *(f"{key}={value}" for key, value in keys.items()),
    ]
    return ", ".join(parts)


def operand_names(candidate: Candidate) -> set[str]:
    """The names in the operands of a body, other than its local labels."""
    code = (re.sub(r"^\s*[\w.]+:|;.*", "", row) for row in candidate.body)
    operands = (part.split(None, 1)[1:] for row in code for part in row.split("|"))
    text = " ".join(each[0] for each in operands if each).lower()
    return set(re.findall(r"(?<![\w.])[a-z_]\w*", text))


def called_routines(candidate: Candidate) -> list[str]:
    """The routines of functions that a body calls. Those of the arithmetic are left out."""
    names = operand_names(candidate)
    return sorted(name for name in names if name.startswith(PREFIX) and name not in ARITHMETIC)


def source_text(
    task: Task, candidate: Candidate, usual: Interval, figures: Sequence[tuple[str, str]] = ()
) -> str:
    """The whole file. `figures` are more rows for its header, which is all comment."""
    variables = " and ".join(task.formula.variables)
    interval = interval_text(candidate.low, candidate.high)
    bounded = (candidate.low, candidate.high) != (None, None)
    calls = ", ".join(called_routines(candidate))
    rows = [
        ("Interval", f"{variables} in {interval}" + "; outside it, invalid" * bounded),
        ("Machine", machine_text(task)),
        *[("Calls", f"{calls}; another firmware's may be less accurate")] * bool(calls),
        ("Method", f"{candidate.route}. {candidate.method}"),
        *figures,
    ]
    ends = f"{number_text(usual.low)}, {number_text(usual.high)}"
    lines = [
        *_comment(f"{signature(task)} = {task.written or task.formula.text}"),
        "; Written by decsim compile.",
        ";",
        *(row for key, text in rows for row in _comment(text, f"{key + ':':10}")),
        ".format 1",
        "",
        *_requirements(task, candidate),
        "",
        *entry_lines(task, task.name, "goto round", f'.computes "{task.formula.text}", {ends}'),
        "",
        *_routine(task, candidate),
    ]
    return "\n".join(lines) + "\n"


def entry_lines(task: Task, name: str, ending: str, *directives: str) -> list[str]:
    """An entry point that calls the routine, and then does `ending`."""
    call = f"call {routine_name(task)}"
    if len(task.formula.variables) == 1:
        return [f".entry {name}(X)", *directives, line(call), line(ending)]
    return [f".entry {name}(X, Y)", *directives, line("move H, Y", call), line(ending)]


def _requirements(task: Task, candidate: Candidate) -> list[str]:
    """Lines that refuse a computer on which the measured accuracy would not hold."""
    computer, machine = task.computer, task.computer.description
    refusals = {
        f"digits > {machine.digits}": f"at most {machine.digits} digits",
        f"guard < {machine.guard}": f"guard={machine.guard} or more",
        f"emax > {machine.emax}": f"emax={machine.emax} or less",
    }
    called = called_routines(candidate)
    if any(record.angle and PREFIX + name in called for name, record in CATALOGUE.items()):
        refusals[f'angle != "{computer.angle}"'] = f"--angle {computer.angle}"
    if called and computer.precision != "ordinary" and reads_parameter(computer.image, "precision"):
        refusals[f'precision != "{computer.precision}"'] = f"--precision {computer.precision}"
    lines: list[str] = []
    for condition, made_for in refusals.items():
        lines.append(f"{'.elif' if lines else '.if'} {condition}")
        message = f"{task.name} was compiled for {made_for}; compile it for this machine"
        lines.append(f'        .error  "{message}"')
    return [*lines, ".end"]


def _routine(task: Task, candidate: Candidate) -> list[str]:
    operands = dict(zip(task.formula.variables, ARGUMENTS, strict=False))
    given = ", ".join(f"{variable} in {register}" for variable, register in operands.items())
    clobbers = "the firmware's registers" + "".join(f", {name}" for name in candidate.clobbers)
    guard = [
        row
        for register in operands.values()
        for row in interval_guard(register, candidate.low, candidate.high)
    ]
    return [
        *_comment(f"{signature(task)} for other microcode to call: all `width` digits, unrounded."),
        *_comment(f"In: {given}.  Out: X.  Clobbers: {clobbers}."),
        f"{routine_name(task)}:",
        *[f"        ; Refuse what lies outside {interval_text(candidate.low, candidate.high)}."]
        * bool(guard),
        *guard,
        *candidate.body,
    ]


def _comment(text: str, key: str = "") -> list[str]:
    """Comment lines as wide as the firmware's. No character of the text can end the comment."""
    printable = "".join(c if c.isprintable() else " " for c in text)
    return textwrap.wrap(
        printable,
        _WIDTH,
        initial_indent=f"; {key}",
        subsequent_indent=f"; {' ' * len(key)}",
        break_on_hyphens=False,
        break_long_words=False,
    )
