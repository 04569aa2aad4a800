"""The constants of an approximant, in the form that was asked for."""

from collections.abc import Iterable
from fractions import Fraction

from decsim.approx.decimals import to_decimal
from decsim.approx.forms import Chebyshev, Jacobi
from decsim.approx.study import Study
from decsim.views.fit.notation import plain, powers, side_by_side


def constants(study: Study) -> str:
    form, kind = study.form, study.fit.problem.form
    z = "x" if kind == "general" else "x²"

    def written(values: Iterable[Fraction]) -> list[str]:
        return [plain(to_decimal(value, study.digits)) for value in values]

    if isinstance(form, Jacobi):
        names = [f"A0: {power}" for power in powers(kind, len(form.head))]
        values = list(form.head)
        for k, (u, polynomial) in enumerate(form.levels, 1):
            names += [f"u{k}", *(f"A{k}: {power}" for power in powers(kind, len(polynomial)))]
            values += [u, *polynomial]
        legend = f"P/Q = A0 + u1/(A1 + u2/(A2 + …)), where each A is a polynomial in {z}"
        return f"{legend}\n\n{side_by_side(('term', 'constant'), names, written(values))}"
    sides = written(form.numerator), written(form.denominator)
    count = max(map(len, sides))
    if not isinstance(form, Chebyshev):
        return side_by_side(("term", "P", "Q"), powers(kind, count), *sides)
    middle, half = written((abs(form.middle), form.half))
    shifted = f"({z} {'+' if form.middle < 0 else '−'} {middle})" if form.middle else z
    grid = side_by_side(("term", "P", "Q"), [f"T{k}(t)" for k in range(count)], *sides)
    return f"{grid}\n\nt = {shifted}/{half}".removesuffix("/1")
