"""One function at every order that the machine's lengths of register call for."""

from typing import Any

from decsim.approx.fit import Fit, Function, fit
from decsim.coefficients.approximant import MAX_ORDER
from decsim.errors import DecsimError
from decsim.host.typecheck import checked
from decsim.machine.description import RANGES

NARROWEST, WIDEST = (RANGES["digits"][end] + RANGES["guard"][end] for end in (0, 1))
MAX_POLYNOMIAL_ORDER = 100
_TREND = 4  # the last orders, from which the gain of those to come is foreseen


@checked
def all_orders(
    function: Function,
    low: Any,
    high: Any,
    *,
    form: str = "general",
    polynomial: bool = False,
    digits: int | None = None,
) -> list[Fit]:
    """The approximants of least relative error, at each order that some machine would take.

    Order k has the degrees (k, k), or (k, 0) if `polynomial`. The first is good enough for the
    shortest registers, and the last for the longest.
    """
    most = MAX_POLYNOMIAL_ORDER if polynomial else MAX_ORDER
    coarsest, finest = (10.0 ** (1 - width) for width in (NARROWEST, WIDEST))
    fits: list[Fit] = []
    errors: list[Any] = []
    for order in range(1, most + 1):
        den = 0 if polynomial else order
        best = fit(
            function, low, high, num=order, den=den, form=form, error="relative", digits=digits
        )
        errors.append(error := best.evidence.max_rel)
        if error <= coarsest and (not fits or error < fits[-1].evidence.max_rel / 2):
            fits.append(best)
        if error <= finest:
            return fits if fits[-1] is best else [*fits, best]
        if order >= 3 * _TREND and not _may_reach(finest, errors, most - order):
            break
    raise DecsimError(
        f"at order {len(errors)} the relative error is still {float(min(errors)):.1e}, and falls "
        f"too slowly to reach {finest:.0e} by order {most}; shorten the interval, or give degrees"
    )


def _may_reach(goal: float, errors: list[Any], orders_left: int) -> bool:
    """Whether the errors would reach the goal if they fell twice as fast as they lately have."""
    gain = min(errors) / min(errors[:-_TREND])
    return bool(min(errors) * gain ** (2 * orders_left / _TREND) <= goal)
