"""The mean clocks of decimal64's arithmetic, for docs/results.md.

python -m tools.figures.measure_ieee
"""

from decimal import Decimal
from random import Random

from decsim import Computer
from decsim.views.document import table

OPERATIONS = "add", "mul", "div", "fma", "sqrt"
UNITS = {"default": {}, "array and divider": {"multiplier": "array", "divider": "digit"}}


def mean_clocks(computer: Computer, name: str) -> str:
    chance, signs = Random(0), "+" if name == "sqrt" else "+-"

    def operand() -> Decimal:
        digits, exponent = chance.randrange(10**15, 10**16), chance.randint(-20, -10)
        return Decimal(f"{chance.choice(signs)}{digits}E{exponent}")

    columns = ([operand() for _ in range(2000)] for _ in range(computer.functions[name]))
    return f"{computer.map(name, *columns).cycles.mean():.1f}"


if __name__ == "__main__":
    rows = []
    for units, settings in UNITS.items():
        computer = Computer(firmware="decimal64", settings=settings, only=OPERATIONS)
        rows.append([units, *(mean_clocks(computer, name) for name in OPERATIONS)])
    print(table(["units", *OPERATIONS], rows))
