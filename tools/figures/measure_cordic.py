"""The figures of docs/results.md.

python -m tools.figures.measure_cordic ulps|sizes
"""

import sys

from decsim import Computer
from decsim.lab.sampling import Sampling
from decsim.lab.sweep import Sweep, sweep, sweeps
from decsim.views.document import table
from tools.figures import compare_schemes

RACE = {name: (low, high) for name, (low, high, _) in compare_schemes.RACE.items()}
ALL = RACE | {"ln": RACE["log10"], "exp10": RACE["exp"], "cos": RACE["sin"], "acos": RACE["asin"]}


def on_range(computer: Computer, function: str, count: int) -> Sweep:
    """A sweep of the function's range. In radians it has the same angles as in degrees."""
    low, high = ALL[function]
    if function in ("sin", "cos", "tan") and computer.angle == "rad":
        low, high = f"{low}*pi/180", f"{high}*pi/180"
    return sweep(computer, function, low=low, high=high, count=count, jobs=1)


def ulps() -> None:
    """The largest error at 200,000 arguments of each range."""
    computers = [Computer(firmware="cordic", angle=angle) for angle in ("deg", "rad")]
    rows = (
        [name, *ALL[name], *(f"{on_range(c, name, 200_000).max_ulp:.3f}" for c in computers)]
        for name in ALL
    )
    print(table(["function", "from", "to", "degrees", "radians"], rows))


def sizes() -> None:
    """The largest error of any function over its whole domain, in degrees. `exp` stands apart."""
    rows = []
    for digits, guard in (7, 2), (10, 3), (16, 3), (34, 2), (34, 3), (34, 5):
        settings = {"digits": digits, "guard": guard}
        computer = Computer(firmware="cordic", angle="deg", settings=settings)
        found = sweeps(computer, ALL, Sampling(whole_domain=True, count=5000), jobs=1)
        errors = {each.function: each.max_ulp or 0 for each in found}
        exp = errors.pop("exp")
        rows.append([str(digits), str(guard), f"{exp:.2f}", f"{max(errors.values()):.2f}"])
    print(table(["digits", "guard", "exp", "the others"], rows))


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (ulps, sizes)}
    if len(sys.argv) != 2 or sys.argv[1] not in jobs:
        sys.exit(__doc__)
    jobs[sys.argv[1]]()
