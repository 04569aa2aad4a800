"""The four operations, comparison and the remainders."""

from collections.abc import Callable
from decimal import Context
from fractions import Fraction
from functools import partial
from typing import Any

from decsim.functions import exact, flint_functions
from decsim.functions.record import (
    ELEMENTARY_BITS,
    Form,
    Function,
)


def _operation(name: str, operator: str, decimal: Form, **fields: Any) -> Function:
    fields |= {"operator": operator, "decimal": decimal, "interval": ("-10", "10")}
    return Function(name, arity=2, **fields)


def _remainder(name: str, quotient: Callable[[Fraction], int], decimal: Form) -> Function:
    """x − n·y, where n is x/y made whole by `quotient`. It is always exact."""

    def on_floats(mp: Any, x: Any, y: Any) -> Any:
        top, bottom = (int(mp.sign(v)) * abs(int(v.man)) * Fraction(2) ** v.exp for v in (x, y))
        return mp.fdiv(*exact.remainder(quotient, top, bottom).as_integer_ratio())

    return Function(
        name,
        on_floats,
        arity=2,
        shipped_only=True,
        at_point=partial(flint_functions.remainder, quotient),
        max_bits=(ELEMENTARY_BITS, ELEMENTARY_BITS),
        invalid=lambda x, y: y == 0,
        exact=partial(decimal, exact.UNROUNDED),
        symbolic=partial(exact.symbolic_remainder, quotient),
        interval=("-10", "10"),
        edges=("1.5", "2.5", "7", "360"),
    )


RECORDS = (
    _operation("add", "+", Context.add),
    _operation("sub", "-", Context.subtract),
    _operation("mul", "*", Context.multiply),
    _operation(
        "div", "/", Context.divide, pole=lambda x, y: y == 0 != x, invalid=lambda x, y: x == y == 0
    ),
    _operation("cmp", "<=>", Context.compare),
    _remainder("fmod", int, Context.remainder),
    _remainder("remainder", round, Context.remainder_near),
)
