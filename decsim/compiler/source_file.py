"""The text of a compiled file: its header, its requirements, its entry point and its routine."""

import re
import textwrap
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from decsim.asm.parameters import reads_parameter
from decsim.compiler.convention import ARGUMENTS, ARITHMETIC, PREFIX
from decsim.compiler.entry import declarations, entry_lines, routine_name
from decsim.compiler.interval_guard import interval_guard
from decsim.compiler.task import Candidate, Ends, Task
from decsim.functions.catalogue import CATALOGUE
from decsim.lab.sampling import Interval
from decsim.text.notation import number_text

_WIDTH = 100


def signature(task: Task) -> str:
    """Such as `erf(x)`."""
    return f"{task.name}({', '.join(task.names)})"


def interval_text(low: Decimal | None, high: Decimal | None) -> str:
    """Such as `[0.5, 20]` or `[0, inf)`."""
    start = "(-inf" if low is None else f"[{number_text(low)}"
    return f"{start}, " + ("inf)" if high is None else f"{number_text(high)}]")


def ends_of(task: Task, candidate: Candidate) -> list[Ends]:
    return [(candidate.low, candidate.high), *task.ends[1:]]


def domain_text(task: Task, candidate: Candidate) -> str:
    """Such as `x and y in [0, 1]`, or `a in [0, 1], b in [2, inf)`."""
    intervals = [interval_text(*each) for each in ends_of(task, candidate)]
    if len(set(intervals)) == 1 and len(intervals) <= 2:
        return f"{' and '.join(task.names)} in {intervals[0]}"
    return ", ".join(f"{x} in {each}" for x, each in zip(task.names, intervals, strict=True))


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
    task: Task,
    candidate: Candidate,
    usual: Sequence[Interval],
    figures: Sequence[tuple[str, str]] = (),
) -> str:
    """The whole file. `figures` are more rows for its header, which is all comment."""
    bounded = any(each != (None, None) for each in ends_of(task, candidate))
    calls = ", ".join(called_routines(candidate))
    rows = [
        ("Interval", domain_text(task, candidate) + "; outside it, invalid" * bounded),
        ("Machine", machine_text(task)),
        *[("Calls", f"{calls}; another firmware's may be less accurate")] * bool(calls),
        ("Method", f"{candidate.route}. {candidate.method}"),
        *figures,
    ]
    lines = [
        *_comment(f"{signature(task)} = {task.text}"),
        "; Written by decsim compile.",
        ";",
        *(row for key, text in rows for row in _comment(text, f"{key + ':':10}")),
        ".format 1",
        "",
        *_requirements(task, candidate),
        "",
        *[f".state {', '.join(candidate.state)}"] * bool(candidate.state),
        *[".operands"] * task.computer.description.ieee,
        *entry_lines(task, candidate, task.name, "goto round", declarations(task, usual)),
        "",
        *_routine(task, candidate),
    ]
    return "\n".join(lines) + "\n"


def _requirements(task: Task, candidate: Candidate) -> list[str]:
    """Lines that refuse a computer on which the measured accuracy would not hold."""
    computer, machine = task.computer, task.computer.description
    refusals = {
        f"digits > {machine.digits}": f"at most {machine.digits} digits",
        f"guard < {machine.guard}": f"guard={machine.guard} or more",
        f"emax > {machine.emax}": f"emax={machine.emax} or less",
    }
    if machine.ieee:
        refusals["not ieee"] = "an IEEE firmware"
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
    operands = dict(zip(task.names, ARGUMENTS, strict=False))
    given = ", ".join(f"{variable} in {register}" for variable, register in operands.items())
    clobbers = "the firmware's registers" + "".join(f", {name}" for name in candidate.clobbers)
    guard = [
        row
        for register, ends in zip(operands.values(), ends_of(task, candidate), strict=True)
        for row in interval_guard(register, *ends)
    ]
    intervals = {interval_text(*each) for each in ends_of(task, candidate)}
    outside = "the intervals" if len(intervals) > 1 else intervals.pop()
    return [
        *_comment(f"{signature(task)} for other microcode to call: all `width` digits, unrounded."),
        *_comment(f"In: {given}.  Out: X.  Clobbers: {clobbers}."),
        f"{routine_name(task)}:",
        *[f"        ; Refuse what lies outside {outside}."] * bool(guard),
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
