"""The constructions of §§3–13. Each is a function of a problem and of its own options."""

from collections.abc import Callable

from decsim.approx.analysis.rational import Solution
from decsim.approx.pade.linear_pade_chebyshev import linear
from decsim.approx.pade.pade import multipoint, pade
from decsim.approx.pade.pade_chebyshev import cross, economize, nonlinear
from decsim.approx.remez import remez

METHODS: dict[str, Callable[..., Solution]] = {
    "remez": remez,
    "linear": linear,  # normalise, nodes, fixed
    "cross": cross,  # taylor
    "nonlinear": nonlinear,  # taylor, normalise
    "pade": pade,  # about
    "multipoint": multipoint,  # points
    "economize": economize,  # taylor
}
