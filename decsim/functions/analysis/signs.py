"""Where a function changes its sign, and whether it is even or odd.

The numbers may be `Decimal`s or exact balls.
"""

from collections.abc import Callable, Iterable
from typing import Any

Curve = Callable[[Any], Any]


def bisected(f: Curve, a: Any, b: Any, is_narrow: Callable[[Any, Any], bool]) -> tuple[Any, Any]:
    """Halve a bracket of a change of sign until it is narrow, or its middle has no value.

    At a zero that is met exactly, both ends are that zero.
    """
    positive = f(a) > 0
    while not is_narrow(a, b):
        middle = (a + b) / 2
        middle = middle.mid() if hasattr(middle, "mid") else middle
        if (value := f(middle)) is None:
            break
        if value == 0:
            return middle, middle
        a, b = (middle, b) if (value > 0) == positive else (a, middle)
    return a, b


def has_parity(f: Curve, points: Iterable[Any], sign: int, slack: Curve) -> bool:
    """Whether f(−x) = sign·f(x) at some points, to within `slack` of that value.

    Where f has no value, it must have none at the mirror image either.
    """
    for x in points:
        right, left = f(x), f(-x)
        if right is None or left is None:
            if right is not left:
                return False
        elif not abs(right - sign * left) <= slack(right):
            return False
    return True
