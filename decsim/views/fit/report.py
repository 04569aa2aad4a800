"""An approximant's constants, and the evidence of its quality."""

import textwrap
from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR
from functools import partial

from decsim.approx import Fit
from decsim.approx.analysis.zeros import gap_note, mirrored, with_widest_gaps
from decsim.approx.autocorrection import Autocorrection
from decsim.approx.fit_analysis import Study
from decsim.approx.output.evaluation_forms import Chebyshev
from decsim.coefficients.forms import Jacobi
from decsim.text.notation import PAGE, wrapped
from decsim.views.document import joined, table
from decsim.views.fit import wording
from decsim.views.fit.wording import constants, error, place, powers, side_by_side, size

_BAR = 16
_MOST_EXTREMA = 32
_MARGIN = 13


def fit_report(study: Study, name: str) -> str:
    """The report of `decsim fit`, in which the function is called `name`."""
    fit, problem = study.fit, study.fit.problem
    title = [
        wording.subject(problem, name),
        f"{wording.construction(fit)} at {problem.digits} digits",
    ]
    sections = [
        "\n".join(textwrap.fill(line, PAGE) for line in title),
        _candidates(fit),
        _constants(study),
        _extrema(fit),
        _errors(fit),
        "\n".join(_fact(*fact) for fact in _evidence(study)),
    ]
    if study.rounding:
        sections.append(_rounding(study.found, study.rounding.naive, fit))
    if study.autocorrection:
        sections += _autocorrection(study.autocorrection)
    return joined(sections)


def _candidates(fit: Fit) -> str:
    """The degrees on each side of the error that was asked for."""
    problem = fit.problem
    if not problem.choice:
        return ""
    rows = []
    for each in problem.choice.candidates:
        chosen = (each.num, each.den) == (problem.num, problem.den)
        rows.append(
            [
                "rational" if each.den else "polynomial",
                f"({each.num}, {each.den})",
                str(each.num + each.den + 1),
                "no fit" if each.error is None else error(each.error),
                "yes, chosen" if chosen else "yes" if each.reaches else "no",
            ]
        )
    goal = f"reaches {problem.choice.max_error:g}"
    return table(("candidate", "degrees", "constants", "error", goal), rows, left=(0, 1, 4))


def _extrema(fit: Fit) -> str:
    """A table of the error's largest extrema, with a bar for each."""
    largest = sorted(fit.evidence.extrema, key=lambda each: -abs(each.error))[:_MOST_EXTREMA]
    if not largest or not largest[0].error or not fit.problem.mp.isfinite(largest[0].error):
        return ""
    rows = []
    for each in sorted(largest, key=lambda each: each.x):
        bar = "█" * round(float(_BAR * abs(each.error / largest[0].error)))
        drawn = f"{bar:>{_BAR}}│" if each.error < 0 else f"{'':{_BAR}}│{bar}"
        signed = ("-" if each.error < 0 else "") + error(abs(each.error))
        rows.append([place(each.x, fit.problem), signed, drawn])
    measure = wording.measure(fit.problem)
    return table(("extremum at", measure, ""), rows, left=(0, 2))


def _errors(fit: Fit) -> str:
    evidence = fit.evidence
    figures = [
        ("absolute", evidence.max_abs, evidence.q_abs),
        ("relative", evidence.max_rel, evidence.q_rel),
    ]
    if fit.problem.error == "weighted":
        figures.append(("weighted", evidence.max_error, evidence.q))
    rows = [[kind, error(largest), wording.quality(q)] for kind, largest, q in figures]
    return table(("error", "largest", "quality q"), rows)


def _evidence(study: Study) -> Iterator[tuple[str, str]]:
    problem, evidence = study.fit.problem, study.fit.evidence
    yield "errors", f"{study.fit.basis}, with each peak followed to its top"
    if count := len(evidence.extrema):
        verdict = "with alternation" if evidence.alternation else "without alternation"
        shown = f"; the largest {_MOST_EXTREMA} are listed" * (count > _MOST_EXTREMA)
        yield "extrema", f"{count}, {verdict}{shown}"
    if kept := [place(z.x, problem) for z in mirrored(problem, evidence.zeros) if not z.gap]:
        yield "zeros", f"R is exactly 0 at x = {', '.join(kept)}, as f is"
    if note := gap_note(problem, evidence.zeros):
        yield "" if kept else "zeros", f"the relative error holds except {note}"
    if evidence.lower_bound:
        least = wording.directed(evidence.lower_bound, ROUND_FLOOR)
        yield "lower bound", f"no R of these degrees has less {problem.error} error than {least}"
    if proof := study.certificate:
        bound = wording.directed(proof.bound, ROUND_CEILING)
        note = gap_note(problem, proof.zeros)
        where = f" for |x| ≤ {proof.reach:.0e}".replace("+", "") if proof.reach else ""
        claim = f"the {proof.error} error is at most {bound}{where}, by ball arithmetic"
        yield "certified", f"{claim}, except {note}" if note else claim
    if study.not_certified:
        yield "certified", f"not certified; {study.not_certified}"
    if study.residuals:
        x, worst = max(study.residuals, key=lambda residual: abs(residual[1]))
        where = f"at x = {place(x, problem)}"
        yield (
            "data",
            f"{len(study.residuals):,} points, missed by up to {error(abs(worst))} {where}",
        )
    if evidence.cond is not None:
        yield "condition", size(evidence.cond)
    poles = ", ".join(place(x, problem) for x in evidence.poles)
    yield "poles", f"at x = {poles}" if poles else "none in the interval"


def _rounding(found: Fit, naive: Fit, chosen: Fit) -> str:
    sets = {"not rounded": found, "rounded one by one": naive, "rounded as above": chosen}
    rows = [[name, error(fit.evidence.max_error)] for name, fit in sets.items()]
    grid = table(("coefficients", f"{found.problem.error} error"), rows)
    zeros = with_widest_gaps(fit.evidence.zeros for fit in sets.values())
    note = gap_note(found.problem, zeros)
    return joined([grid, note and wrapped(f"All three hold except {note}.")], "\n")


def _autocorrection(effect: Autocorrection) -> Iterator[str]:
    yield wrapped(f"Autocorrection: solved again with {effect.perturbation}")
    quotient = effect.error_approximant_error
    rows = [
        ["the coefficients moved by up to", size(effect.coefficient_shift)],
        ["  as a share of their size", size(effect.relative_shift)],
        ["R moved by", size(effect.approximant_shift)],
        ["independent noise of that size moves R by", size(effect.noise_shift)],
        ["R erred by", size(effect.first.evidence.max_abs)],
        ["  and now errs by", size(effect.second.evidence.max_abs)],
        ["ΔP/ΔQ errs, away from its poles, by", size(quotient)],
    ]
    deltas = [list(map(size, side)) for side in (effect.delta_numerator, effect.delta_denominator)]
    terms = powers(effect.first.problem.form, max(map(len, deltas)))
    yield side_by_side(("term", "ΔP", "ΔQ"), terms, *deltas)
    yield "\n".join(f"{name:<43}{figure}" for name, figure in rows if figure != "-")


def _fact(name: str, text: str) -> str:
    return wrapped(name.ljust(_MARGIN) + text, " " * _MARGIN)


def _constants(study: Study) -> str:
    """The table of constants, in the scheme that was asked for."""
    form, kind = study.form, study.fit.problem.form
    z = "x" if kind == "general" else "x²"

    written = partial(constants, digits=study.digits)
    if isinstance(form, Jacobi):
        names = [f"A0: {power}" for power in powers(kind, len(form.head))]
        values = list(form.head)
        for k, (u, polynomial) in enumerate(form.levels, 1):
            names += [f"u{k}", *(f"A{k}: {power}" for power in powers(kind, len(polynomial)))]
            values += [u, *polynomial]
        legend = f"P/Q = A0 + u1/(A1 + u2/(A2 + …)), where each A is a polynomial in {z}"
        return joined([legend, side_by_side(("term", "constant"), names, written(values))])
    sides = written(form.numerator), written(form.denominator)
    count = max(map(len, sides))
    if not isinstance(form, Chebyshev):
        return side_by_side(("term", "P", "Q"), powers(kind, count), *sides)
    middle, half = written((abs(form.middle), form.half))
    shifted = f"({z} {'+' if form.middle < 0 else '−'} {middle})" if form.middle else z
    grid = side_by_side(("term", "P", "Q"), [f"T{k}(t)" for k in range(count)], *sides)
    return joined([grid, f"t = {shifted}/{half}".removesuffix("/1")])
