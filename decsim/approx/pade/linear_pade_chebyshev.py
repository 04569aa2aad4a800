"""Linear Padé–Chebyshev approximants as the PADE program makes them (§9)."""

from collections.abc import Mapping
from typing import Any

from decsim.approx.analysis.problem import Problem, check_count
from decsim.approx.analysis.rational import Rational, Solution
from decsim.approx.pade.chebyshev_series import Segment
from decsim.approx.pade.linear_system import solve_system
from decsim.errors import DecsimError, unknown

MOST_NODES = 20_000


def linear(
    problem: Problem,
    normalise: str = "b0",
    nodes: int | None = None,
    fixed: Mapping[str, Any] | None = None,
) -> Solution:
    """Make fQ − P orthogonal to the first Chebyshev polynomials: (40), or (47) for f or f/x.

    `normalise` names the coefficient that is 1: "b0", "bm" or "an", as in (41)–(43).
    `nodes` is s in the quadrature (46); by default there are enough for the working digits.
    `fixed` gives coefficients beforehand, as {"a3": 0} does; each takes one equation's place.
    """
    n, m, mp = problem.num, problem.den, problem.mp
    given = _given(problem, normalise, fixed or {})
    equations = n + m + 2 - len(given)
    segment = Segment(problem)
    if nodes is not None:
        least = segment.stride * (n + m) + 1
        check_count(nodes, least, MOST_NODES, "at these degrees the node count")
    count = segment.stride * (equations + max(n, m)) + 1
    of_one = segment.series(lambda t: -mp.one, count, nodes or count)
    of_f = segment.series(lambda t: problem.reduced(segment.x(t)), count, nodes)
    columns = _integrals(segment, of_one, n) + _integrals(segment, of_f, m)
    unknowns, cond = solve_system(
        problem,
        [[column[k] for column in columns] for k in range(equations)],
        given,
        f"no linear approximant of these degrees has {normalise} = 1"
        f"{' and the fixed coefficients' if fixed else ''}; "
        "try another normalisation, other degrees, or the even or odd form",
    )
    if not any(unknowns[n + 1 :]):
        raise DecsimError(f"with {normalise} = 1 the denominator is zero; normalise by b0")
    return Solution(
        Rational(tuple(unknowns[: n + 1]), tuple(unknowns[n + 1 :]), problem.form), cond
    )


def _given(problem: Problem, normalise: str, fixed: Mapping[str, Any]) -> dict[int, Any]:
    """The unknowns that are settled, by their places among a₀, …, aₙ, b₀, …, bₘ."""
    names = [f"a{i}" for i in range(problem.num + 1)] + [f"b{j}" for j in range(problem.den + 1)]
    units = {"b0": problem.num + 1, "bm": len(names) - 1, "an": problem.num}
    if normalise not in units:
        raise unknown("normalisation", normalise, units)
    given = {units[normalise]: problem.mp.one}
    for name, value in fixed.items():
        if name not in names:
            raise DecsimError(f"there is no coefficient {name!r} to fix, only {', '.join(names)}")
        value = problem.constant(value, name)
        if given.setdefault(names.index(name), value) != value:
            raise DecsimError(
                f"{name} cannot be fixed, as the normalisation {normalise} makes it 1"
            )
    return given


def _integrals(segment: Segment, series: list[Any], degree: int) -> list[list[Any]]:
    """For each power zʲ up to a degree, the integrals of zʲ·g·Tₖ·w in (40), from g's series."""
    column = [segment.problem.mp.pi / 2 * c for c in series[:: segment.stride]]
    # z = middle + half·u, where u is t, or T₂(t) for the forms in x²; and u·Tₖ is given by (62).
    half = segment.unit / segment.stride
    middle = segment.origin + segment.unit - half
    columns = [column]
    for _ in range(degree):
        column = [
            middle * column[k] + half * (column[k + 1] + column[abs(k - 1)]) / 2
            for k in range(len(column) - 1)
        ]
        columns.append(column)
    return columns
