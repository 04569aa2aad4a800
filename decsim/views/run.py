"""The report of one call, as text and as JSON."""

from decsim.computer import Result
from decsim.lab.accuracy.single_result import Verdict
from decsim.text.decimal_context import wide_context
from decsim.text.notation import figure, number, ulps

TRUE_DIGITS_BEYOND = 5


def call_report(result: Result, verdict: Verdict | None, digits: int) -> str:
    """The result, aligned above the true value; then the error, flags and cycles."""
    rows = {"result": _value(result, digits)}
    if verdict is not None:
        rows["true"] = _true(verdict, digits)
        if verdict.error is not None and not verdict.beyond_range:
            rows["error"] = _error(verdict)
    rows["flags"] = ", ".join(sorted(result.flags)) or "none"
    rows["cycles"] = f"{result.cycles} ({result.microinstructions} microinstructions)"
    return "\n".join([_call(result, digits), *(f"  {key:8}{text}" for key, text in rows.items())])


def call_line(result: Result, digits: int) -> str:
    """A call on one line, for a batch."""
    notes = ", ".join([f"{result.cycles} cycles", *sorted(result.flags)])
    return f"{_call(result, digits)} = {_value(result, digits)}  ({notes})"


def call_json(result: Result, verdict: Verdict | None = None) -> dict[str, object]:
    data: dict[str, object] = {
        "function": result.function,
        "args": [str(arg) for arg in result.args],
        "result": None if result.value is None else str(result.value),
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
        }
    return data


def _call(result: Result, digits: int) -> str:
    return " ".join([result.function, *(number(arg, digits) for arg in result.args)])


def _value(result: Result, digits: int) -> str:
    return "none" if result.value is None else number(result.value, digits)


def _true(verdict: Verdict, digits: int) -> str:
    true = verdict.true
    if true is None:
        return "undefined" if verdict.decided else "undecided"
    if verdict.beyond_range:
        return f"{'beyond' if true.copy_abs() > 1 else 'nearer to 0 than'} {true:e}"
    shown = number(wide_context(digits + TRUE_DIGITS_BEYOND).plus(true), digits)
    return shown if verdict.decided else f"{shown} (undecided: too near to tell)"


def _error(verdict: Verdict) -> str:
    if not verdict.error or verdict.ulp is None:
        return figure(verdict.error)
    rounding = ", correctly rounded" if verdict.correct else ""
    return (
        f"{figure(verdict.error)} "
        f"(relative {figure(verdict.relative)}, {ulps(verdict.ulp)} ulp{rounding})"
    )
