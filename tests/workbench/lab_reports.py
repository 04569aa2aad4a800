"""Print, as JSON, the reports of sweeps, profiles, bounds and tests at some number of digits."""

import json
import sys
import warnings

import decsim
from decsim import Computer
from decsim.lab.sampling.argument_sources import Exhaustive
from decsim.lab.sampling.interval_map import Scale
from decsim.lab.sampling.intervals import whole_range

TESTS = """
sqrt 4 -> 2
div 6 0 -> none divide-by-zero
sweep sin --from -3 --to 3 --count 20 --max-ulp 0.5
"""


def reports(digits):
    options = {"firmware": "precise", "settings": {"digits": digits}, "engine": "reference"}
    precise = Computer(**options)
    paper = precise.replace(firmware="paper")
    yield decsim.sweep(paper, "sin", "atan", "ln", count=20)
    yield decsim.sweep(paper, "tan", low="1e-30", high=1, sampling="log", count=20)
    yield decsim.sweep(precise, "exp", sampling="random", seed=2**40, count=20)
    yield decsim.sweep(precise, "sin", "ln", "pow", "add", "div", whole_domain=True, count=20)
    yield decsim.sweep(paper, "sqrt", low=1, high=f"1.{20:0{digits - 1}}", exhaustive=True)
    yield decsim.sweep(paper, "sin", reference="cos(x - pi/2)", count=10)
    yield decsim.sweep(precise.replace(angle="deg"), "cos", args=["1e-99", 3, "1e20", "-9e99"])
    yield decsim.profile(paper, "sin", "div", count=6, every_scheme=True)
    yield decsim.bound(paper, "sin", "mul", count=40)
    yield decsim.test(text=TESTS, coverage=True, cover_firmware=True, **options)


def far_rows():
    """Of a plan with more than 2³¹ rows."""
    machine = Computer().description
    plan = Exhaustive((Scale(machine, whole_range(machine)),) * 2)
    return [[*map(str, column.decimals())] for at in (0, 2**40) for column in plan.rows(at, at + 2)]


def everything(digits):
    return [*(json.loads(report.to_json()) for report in reports(digits)), far_rows()]


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)  # numpy's, of an overflow
    print(json.dumps(everything(int(sys.argv[1]))))
