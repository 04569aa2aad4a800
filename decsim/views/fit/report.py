"""An approximant's constants, and the evidence of its quality."""

import textwrap
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR

from decsim.approx import Fit
from decsim.approx.autocorrection import Autocorrection
from decsim.approx.study import Study
from decsim.text.notation import PAGE
from decsim.views.fit import notation
from decsim.views.fit.constants import constants
from decsim.views.fit.notation import error, place, size
from decsim.views.table import table

_BAR = 16
_MOST_EXTREMA = 32
_MARGIN = 13


def fit_report(study: Study, name: str) -> str:
    """`name` is what the function is called."""
    fit, problem = study.fit, study.fit.problem
    title = [
        notation.subject(problem, name),
        f"{notation.construction(fit)} at {problem.digits} digits",
    ]
    sections = [
        "\n".join(textwrap.fill(line, PAGE) for line in title),
        constants(study),
        _extrema(fit),
        _errors(fit),
        _facts(list(_evidence(study))),
    ]
    if study.rounding:
        sections.append(_rounding(study.found, study.rounding.naive, fit))
    if study.autocorrection:
        sections += _autocorrection(study.autocorrection)
    return "\n\n".join(filter(None, sections))


def _extrema(fit: Fit) -> str:
    """The largest of them, each with a bar to its side of zero."""
    largest = sorted(fit.evidence.extrema, key=lambda each: -abs(each.error))[:_MOST_EXTREMA]
    if not largest or not largest[0].error or not fit.problem.mp.isfinite(largest[0].error):
        return ""
    rows = []
    for each in sorted(largest, key=lambda each: each.x):
        bar = "█" * round(float(_BAR * abs(each.error / largest[0].error)))
        drawn = f"{bar:>{_BAR}}│" if each.error < 0 else f"{'':{_BAR}}│{bar}"
        signed = ("-" if each.error < 0 else "") + error(abs(each.error))
        rows.append([place(each.x, fit.problem), signed, drawn])
    measure = notation.measure(fit.problem)
    return table(("extremum at", measure, ""), rows, left=(0, 2))


def _errors(fit: Fit) -> str:
    evidence = fit.evidence
    figures = [
        ("absolute", evidence.max_abs, evidence.q_abs),
        ("relative", evidence.max_rel, evidence.q_rel),
    ]
    if fit.problem.error == "weighted":
        figures.append(("weighted", evidence.max_error, evidence.q))
    rows = [[kind, error(largest), notation.quality(q)] for kind, largest, q in figures]
    return table(("error", "largest", "quality q"), rows)


def _evidence(study: Study) -> Iterator[tuple[str, str]]:
    problem, evidence = study.fit.problem, study.fit.evidence
    if count := len(evidence.extrema):
        verdict = "with alternation" if evidence.alternation else "without alternation"
        shown = f"; the largest {_MOST_EXTREMA} are listed" * (count > _MOST_EXTREMA)
        yield "extrema", f"{count}, {verdict}{shown}"
    if evidence.lower_bound:
        least = notation.directed(evidence.lower_bound, ROUND_FLOOR)
        yield "lower bound", f"no R of these degrees has less {problem.error} error than {least}"
    if proof := study.certificate:
        bound = notation.directed(proof.bound, ROUND_CEILING)
        yield "certified", f"the {proof.error} error is at most {bound}, by ball arithmetic"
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
    return table(("coefficients", f"{found.problem.error} error"), rows)


def _autocorrection(effect: Autocorrection) -> Iterator[str]:
    yield textwrap.fill(f"Autocorrection: solved again with {effect.perturbation}", PAGE)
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
    powers = notation.powers(effect.first.problem.form, max(map(len, deltas)))
    yield notation.side_by_side(("term", "ΔP", "ΔQ"), powers, *deltas)
    yield "\n".join(f"{name:<43}{figure}" for name, figure in rows if figure != "-")


def _facts(facts: Sequence[tuple[str, str]]) -> str:
    return "\n".join(
        textwrap.fill(
            text, PAGE, initial_indent=name.ljust(_MARGIN), subsequent_indent=" " * _MARGIN
        )
        for name, text in facts
    )
