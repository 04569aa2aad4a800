"""The figures and the plot of docs/results.md.

python -m tools.figures.compare_schemes functions|hardware
"""

import sys
from pathlib import Path
from statistics import geometric_mean

from decsim import Computer
from decsim.lab.profile import profile
from decsim.lab.sampling import Sampling
from decsim.views import plot
from decsim.views.document import table

PICTURE = Path(__file__).resolve().parents[2] / "docs" / "images" / "schemes.png"
COUNT = 2001

# Arguments, with angles in degrees, and the median word times of the HP-35's ROM on them.
RACE = {
    "log10": ("2", "100", 1256),
    "exp": ("0.1", "10", 888),
    "sin": ("1", "89", 2427),
    "tan": ("1", "89", 1584),
    "atan": ("0.1", "10", 1576),
    "asin": ("0.1", "0.99", 2379),
}
HARDWARE = {
    "default": {},
    "signed multiplier": {"multiplier": "signed"},
    "array multiplier": {"multiplier": "array"},
    "digit multiplier": {"multiplier": "digit"},
    "digit divider": {"divider": "digit"},
    "both": {"multiplier": "digit", "divider": "digit"},
    "serial shifter": {"shifter": "serial"},
    "serial adders": {"summator_digits": 1},
    "all serial": {"summator_digits": 1, "shifter": "serial"},
}


def rivals(**settings: object) -> dict[str, Computer]:
    paper = Computer(angle="deg", settings=settings)
    found = {scheme: paper.replace(scheme=scheme) for scheme in paper.schemes}
    return found | {"cordic": paper.replace(firmware="cordic")}


def medians(computer: Computer, count: int = COUNT) -> dict[str, float]:
    found = {}
    for name, (low, high, _) in RACE.items():
        sampling = Sampling(low=low, high=high, count=count)
        (cycles,) = profile([computer], name, sampling).cycles.values()
        found[name] = cycles.median
    return found


def functions() -> None:
    computers = rivals()
    columns = {name: medians(computer) for name, computer in computers.items()}
    columns["HP-35"] = yardstick = {name: times for name, (*_, times) in RACE.items()}
    rows = [
        [name, f"{low} to {high}", *(f"{column[name]:,.0f}" for column in columns.values())]
        for name, (low, high, _) in RACE.items()
    ]
    shares = (geometric_mean(c[name] / yardstick[name] for name in RACE) for c in columns.values())
    rows.append(["÷ HP-35", "geom. mean", *(f"{share:.2f}" for share in shares)])
    rows.append(["ROM", "microwords", *(str(len(c.image.words)) for c in computers.values()), "-"])
    print(table(["function", "arguments", *columns], rows, left=(0, 1)))


def hardware() -> None:
    figures = {
        title: {name: geometric_mean(medians(c).values()) for name, c in rivals(**keys).items()}
        for title, keys in HARDWARE.items()
    }
    rows = (
        [title, *(f"{cycles:,.0f}" for cycles in row.values()), min(row, key=row.get)]
        for title, row in figures.items()
    )
    print(table(["hardware", *figures["default"], "winner"], rows, left=(0, 6)))
    draw(figures)


def draw(figures: dict[str, dict[str, float]]) -> None:
    with plot.drawing(PICTURE, 9, 3.4) as figure:
        axes = figure.subplots()
        for place, name in enumerate(figures["default"]):
            shares = [row[name] / row["horner"] for row in figures.values()]
            spots = [group + (place - 2) * 0.16 for group in range(len(figures))]
            axes.bar(spots, shares, 0.15, label=name)
        labels = [
            "\n".join([*title.partition(" ")[::2], f"{row['horner']:,.0f}"])
            for title, row in figures.items()
        ]
        axes.set_xticks(range(len(figures)), labels)
        axes.grid(axis="x", visible=False)
        axes.set(xlabel="hardware, and Horner's cycles on it", ylabel="cycles ÷ Horner's")
        axes.set_title("Six functions at 10 digits: the geometric mean of their median cycles")
        figure.legend(loc="outside right upper")


if __name__ == "__main__":
    parts = {"functions": functions, "hardware": hardware}
    parts.get(" ".join(sys.argv[1:]), lambda: sys.exit(__doc__))()
