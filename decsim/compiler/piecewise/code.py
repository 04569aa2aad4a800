"""Writes the routine: the sign and 0, the choice of a piece, each piece, and the loops."""

from collections.abc import Sequence
from decimal import Decimal

from decsim.compiler.piecewise.fitting import FittedPiece
from decsim.compiler.piecewise.forms import FormKind
from decsim.compiler.piecewise.loops import LOOPS
from decsim.compiler.piecewise.reductions import Reduction, Variable
from decsim.compiler.piecewise.selector import selector
from decsim.compiler.piecewise.survey import Survey
from decsim.compiler.spelling import line
from decsim.machine.description import Description
from decsim.text.decimal_context import wide_context
from decsim.text.notation import number_text

CONSTANTS_A_LINE = 3
_NAMES = {
    FormKind.POLYNOMIAL: "a polynomial of degree {0}",
    FormKind.FRACTION: "a fraction of degrees ({0}, {1})",
    FormKind.JACOBI: "a Jacobi fraction of degrees ({0}, {1})",
    FormKind.CONSTANT: "a constant",
    FormKind.UNDERFLOW: "too small for the machine",
    FormKind.OVERFLOW: "too large for the machine",
}


def argument_name(piece: FittedPiece, survey: Survey) -> str:
    """What the piece's code finds in X."""
    return "|x|" if survey.symmetry or piece.side.sign < 0 else "x"


def routine(survey: Survey, pieces: Sequence[FittedPiece], machine: Description) -> list[str]:
    labels = [f".piece{k}" for k in range(1, len(pieces) + 1)]
    lines = _beginning(survey)
    for side in reversed(survey.sides):
        own = [k for k, piece in enumerate(pieces) if piece.side is side]
        if side is not survey.sides[-1]:
            lines += [".negative:", line("set X.s, false")]
        prefix = ".above" if side.sign > 0 else ".below"
        lines += selector([pieces[k].first for k in own[1:]], [labels[k] for k in own], prefix)
    for label, piece in zip(labels, pieces, strict=True):
        lines += ["", f"; {_description(piece, survey)}", f"{label}:", *_piece(piece, label)]
    lines += ["", ".inexact:", *_ending(survey), *_zero(survey, machine)]
    for kind, loop in LOOPS.items():
        if any(piece.form.kind is kind for piece in pieces):
            lines += loop.rstrip().split("\n")
    return lines


def _beginning(survey: Survey) -> list[str]:
    lines = []
    if survey.symmetry == "odd":
        lines.append(line(".local flip = b1", comment="f(−x) = −f(x)"))
    if survey.at_zero is not None:
        target = survey.at_zero if isinstance(survey.at_zero, str) else ".zero"
        lines.append(line("compare X, 0", f"goto {target} if zero"))
    if survey.symmetry == "odd":
        lines.append(line(f"set flip, {'' if survey.sides[0].sign > 0 else 'not '}X.s"))
    if len(survey.sides) == 2:
        lines.append(line("goto .negative if X.s"))
    elif survey.symmetry or (survey.sides and survey.sides[0].sign < 0):
        lines.append(line("set X.s, false"))
    return lines


def _ending(survey: Survey) -> list[str]:
    sign = [line("differ X.s, X.s, flip")] if survey.symmetry == "odd" else []
    return [*sign, line("set sticky, true", "return")]


def _zero(survey: Survey, machine: Description) -> list[str]:
    if not isinstance(survey.at_zero, Decimal):
        return []
    if not survey.at_zero:
        return [".zero:", line("move X, 0", "return")]
    value = wide_context(machine.width).plus(survey.at_zero)
    exact = wide_context(machine.width + 4).plus(survey.at_zero) == value
    return [
        ".zero:",
        line(f"load X, {number_text(value)}", *[] if exact else ["set sticky, true"], "return"),
    ]


def _description(piece: FittedPiece, survey: Survey) -> str:
    values, x, form = piece.side.values, argument_name(piece, survey), piece.form
    start = "0 <" if piece.first == values.least else f"{number_text(piece.first)} ≤"
    end = f" < {number_text(values.numbers.next_plus(piece.last))}"
    if piece.last == piece.side.last:
        end = "" if piece.last == values.greatest else f" ≤ {number_text(piece.last)}"
    where = f"{start} {x}{end}" + (", x < 0" if piece.side.sign < 0 and not survey.symmetry else "")
    factor = piece.reduction.factor_text(x)
    what = (f"{factor} times " if factor else "") + _NAMES[form.kind].format(*form.degrees)
    variable = f" in {piece.reduction.variable_text(x)}" if form.kind in LOOPS else ""
    return f"{where}: {what}{variable}"


def _piece(piece: FittedPiece, label: str) -> list[str]:
    form, reduction = piece.form, piece.reduction
    factor = [*_times_factor(reduction), line("goto .inexact")]
    if form.kind not in LOOPS:
        value = number_text(form.constants[0])
        if value == "0":
            return [line("move X, 0", "return")]
        if not reduction.power and reduction.scale == 1:
            return [line(f"load X, {value}", "goto .inexact")]
        offset = _variable(reduction) if reduction.power and reduction.centre else []
        return [*offset, line(f"load P, {value}"), *factor]
    constants = [number_text(constant) for constant in form.constants]
    rows = (constants[k : k + CONSTANTS_A_LINE] for k in range(0, len(constants), CONSTANTS_A_LINE))
    return [
        *_variable(reduction),
        line(f"eset K, {label}_table"),
        line(f"eset steps, {form.degrees[0]}", f"call .{form.kind}"),
        *(factor if factor[1:] else [line("move X, P", "goto .inexact")]),
        f"{label}_table:",
        *(line(f".float {', '.join(row)}") for row in rows),
    ]


def _variable(reduction: Reduction) -> list[str]:
    """Z from X."""
    offset = f"fsub Z, X, {number_text(reduction.centre)}" if reduction.centre else "move Z, X"
    operations = {
        Variable.OFFSET: [offset],
        Variable.SQUARE: ["fmul Z, X, X"],
        Variable.RECIPROCAL: ["fdiv Z, 1, X"],
        Variable.RECIPROCAL_SQUARE: ["fmul Z, X, X", "fdiv Z, 1, Z"],
    }
    return [line(each) for each in operations[reduction.variable]]


def _times_factor(r: Reduction) -> list[str]:
    """X = P times the factor; nothing if that is 1. The scale goes into the last operand."""
    if not r.power:
        return [line(f"fmul X, P, {r.scale}")] if r.scale != 1 else []
    if r.rest_apart:
        scaled = [line(f"fmul Z, Z, {r.scale}")] if r.scale != 1 else []
        near = line(f"fmul Q, P, {number_text(r.scale * r.rest)}", comment="the rest of the zero")
        return [*scaled, near, line("fmul P, P, Z"), line("fsub X, P, Q")]
    d, lines = "Z" if r.centre else "X", []
    if r.rest:
        lines.append(line(f"fsub Z, Z, {number_text(r.rest)}", comment="the rest of the zero"))
    if r.has_root:
        lines.append(line(f"fsqrt Y, {d}"))
    *others, last = ["Y"] * r.has_root + [d] * abs(r.whole_power)
    operation, scale = ("fmul", Decimal(r.scale)) if r.power > 0 else ("fdiv", 1 / Decimal(r.scale))
    lines += [line(f"{operation} P, P, {operand}") for operand in others]
    if r.scale != 1:
        lines.append(line(f"fmul {last}, {last}, {number_text(scale)}"))
    return [*lines, line(f"{operation} X, P, {last}")]
