"""The report of one call, and a formula's totals, as text and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from itertools import zip_longest
from typing import TYPE_CHECKING

from decsim.computer import Result
from decsim.lab.calculator import LineResult
from decsim.machine.description import Description
from decsim.machine.isa import Flag
from decsim.machine.numbers import encodings
from decsim.machine.numbers.operands import spelled
from decsim.text.decimal_context import wide_context
from decsim.text.notation import figure, ulps
from decsim.views.serialize import to_json

if TYPE_CHECKING:
    from decsim.lab.accuracy.single_result import Verdict

TRUE_DIGITS_BEYOND = 5


def call_report(result: Result, verdicts: Sequence[Verdict], machine: Description) -> str:
    return "\n".join([call_text(result, machine), *summary_rows(result, verdicts, machine)])


def summary_rows(
    result: Result | LineResult, verdicts: Sequence[Verdict | None], machine: Description
) -> list[str]:
    """Each result, aligned above its true value and its error; then the flags and cycles."""
    rows: list[tuple[str, str]] = []
    for value, verdict in zip_longest(result.values or [None], verdicts):
        rows.append(("result", value_text(value, machine)))
        if isinstance(result, LineResult) and result.stopped and len(rows) == 1:
            rows.append(("stopped", result.stopped))
        if verdict is not None:
            rows.append(("true", true_text(verdict, machine)))
            if verdict.error is not None and not verdict.beyond_range:
                rows.append(("error", _error(verdict)))
    rows.append(("flags", ", ".join(sorted(result.flags)) or "none"))
    rows.append(("cycles", f"{result.cycles} ({result.microinstructions} microinstructions)"))
    return [f"  {key:8}{text}" for key, text in rows]


def call_line(result: Result, machine: Description) -> str:
    """A call on one line, for a batch."""
    return f"{call_text(result, machine)} = {_outcome(result, machine)}"


def formula_line(done: LineResult, machine: Description) -> str:
    """A formula on one line, for a batch."""
    line = f"{done.expression} = {_outcome(done, machine)}"
    return f"{line}: {done.stopped}" if done.stopped else line


def formula_json(done: LineResult) -> dict[str, object]:
    return {
        "expression": done.expression,
        **results_json(done.values),
        "flags": sorted(done.flags),
        "cycles": done.cycles,
        "microinstructions": done.microinstructions,
        "steps": [call_json(step) for step in done.steps],
    }


def call_json_line(result: Result) -> str:
    """`to_json(call_json(result))`, in a tenth of the time: a batch writes one for each call."""
    args = '", "'.join(map(str, result.args))
    value = "null" if result.value is None else f'"{result.value!s}"'
    function, flags = _function_and_flags(result.function, result.flags)
    return (
        f'{{"function": {function}, "args": ["{args}"], "result": {value}, "results": [{value}], '
        f'"flags": {flags}, "cycles": {result.cycles}, '
        f'"microinstructions": {result.microinstructions}}}'
        if args and len(result.values) == 1
        else to_json(call_json(result))
    )


@cache
def _function_and_flags(function: str, flags: frozenset[Flag]) -> tuple[str, str]:
    return to_json(function), to_json(sorted(flags))


def call_json(result: Result, verdict: Verdict | None = None) -> dict[str, object]:
    data: dict[str, object] = {
        "function": result.function,
        "args": [str(arg) for arg in result.args],
        **results_json(result.values),
        "flags": sorted(result.flags),
        "cycles": result.cycles,
        "microinstructions": result.microinstructions,
    }
    if verdict is not None:
        data["verdict"] = {
            "true": None if verdict.true is None else str(verdict.true),
            "error": verdict.error,
            "relative": verdict.relative,
            "ulp": verdict.ulp,
            "correct": verdict.correct,
            "decided": verdict.decided,
            "underflowed": verdict.underflowed,
        }
    return data


def results_json(values: Sequence[Decimal | None]) -> dict[str, object]:
    texts = [None if value is None else str(value) for value in values]
    return {"result": texts[0] if texts else None, "results": texts}


def encoded(
    values: Sequence[Decimal | None], machine: Description, encoding: str
) -> list[str | None]:
    """Each result's word, as an argument may be written."""
    return [None if x is None else encodings.spelled(x, machine, encoding) for x in values]


def with_words(text: str, words: Sequence[str | None]) -> str:
    """A report with a row for the `encoded` results, or a batch's line with them at its end."""
    listed = ", ".join(filter(None, words)) or "none"
    return f"{text}\n  encoded {listed}" if "\n" in text else f"{text}  {listed}"


def call_text(result: Result, machine: Description) -> str:
    return " ".join([result.function, *(spelled(arg, machine) for arg in result.args)])


def value_text(value: Decimal | None, machine: Description) -> str:
    return "none" if value is None else spelled(value, machine)


def values_text(values: Sequence[Decimal | None], machine: Description) -> str:
    return ", ".join(spelled(value, machine) for value in values if value is not None) or "none"


def _outcome(result: Result | LineResult, machine: Description) -> str:
    notes = ", ".join([f"{result.cycles} cycles", *sorted(result.flags)])
    return f"{values_text(result.values, machine)}  ({notes})"


def true_text(verdict: Verdict, machine: Description) -> str:
    true = verdict.true
    if true is None:
        return "undefined" if verdict.decided else "undecided"
    if machine.ieee and not (true and true.is_finite()):
        return spelled(true, machine)
    if verdict.beyond_range:
        return f"{'beyond' if true.copy_abs() > 1 else 'nearer to 0 than'} {true:e}"
    shown = spelled(wide_context(machine.digits + TRUE_DIGITS_BEYOND).plus(true), machine)
    return shown if verdict.decided else f"{shown} (undecided: too near to tell)"


def _error(verdict: Verdict) -> str:
    if not verdict.error or verdict.ulp is None:
        return figure(verdict.error)
    if verdict.underflowed:
        return f"{figure(verdict.error)} (underflowed to 0: the true value is below the range)"
    rounding = ", correctly rounded" if verdict.correct else ""
    return (
        f"{figure(verdict.error)} "
        f"(relative {figure(verdict.relative)}, {ulps(verdict.ulp)} ulp{rounding})"
    )
