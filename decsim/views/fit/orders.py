"""What `fit --all-orders` wrote: the orders of one name, and the registers that each serves."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from decsim.approx.analysis.conversions import to_decimal
from decsim.approx.orders import NARROWEST, WIDEST
from decsim.coefficients.approximant import Approximant
from decsim.coefficients.rom import for_width
from decsim.views.document import table


def orders_json(family: Sequence[Approximant]) -> dict[str, Any]:
    orders = [
        {
            "num": each.degrees[0],
            "den": each.degrees[1],
            "centre": f"{to_decimal(each.centre, 50):f}",
            "max_rel": None if each.max_rel is None else float(each.max_rel),
            "widths": _widths(each, family),
        }
        for each in family
    ]
    return {"name": family[0].name, "form": family[0].form, "orders": orders}


def orders_report(family: Sequence[Approximant]) -> str:
    rows = [
        [
            f"({order['num']}, {order['den']})",
            order["centre"],
            "" if order["max_rel"] is None else f"{Decimal(order['max_rel']):.2e}",
            " to ".join(map(str, sorted({*order["widths"][:1], *order["widths"][-1:]}))),
        ]
        for order in orders_json(family)["orders"]
    ]
    return table(["degrees", "centre", "relative error", "digits + guard"], rows)


def _widths(approximant: Approximant, family: Sequence[Approximant]) -> list[int]:
    return [w for w in range(NARROWEST, WIDEST + 1) if for_width(family, w) is approximant]
