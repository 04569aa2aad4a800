"""The figures of §§1–17: Tables 1 and 2, and the worked examples of `examples.csv`."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from decsim.text.files import read_lines


class Table1Row(NamedTuple):
    """The errors of a linear Padé–Chebyshev approximant, and the best relative error (§9)."""

    function: str
    form: str
    den: int  # the paper's m
    num: int  # the paper's n
    max_abs: float
    max_rel: float
    best_rel: float
    low: str = "-1"
    high: str = "1"
    nodes: int | None = None  # where the printed errors show the quadrature's own


class Table2Column(NamedTuple):
    """The nonlinear approximant to tg(πx/4) from its Taylor polynomial of degree N (§14)."""

    taylor: int
    cond: float
    max_abs: float


TABLE_1 = (
    Table1Row("sqrt(x)", "general", 2, 2, 0.8e-6, 1.13e-6, 0.6e-6, low="0.5"),
    Table1Row("sqrt(x)", "general", 3, 3, 1.9e-9, 2.7e-9, 1.12e-9, low="0.5"),
    Table1Row("cos(pi*x/4)", "even", 0, 3, 0.28e-7, 0.39e-7, 0.32e-7),
    Table1Row("cos(pi*x/4)", "even", 1, 2, 0.24e-7, 0.34e-7, 0.29e-7),
    Table1Row("cos(pi*x/4)", "even", 2, 2, 0.69e-10, 0.94e-10, 0.79e-10),
    Table1Row("cos(pi*x/4)", "even", 0, 5, 0.57e-13, 0.79e-13, 0.66e-13),
    Table1Row("cos(pi*x/4)", "even", 2, 3, 0.4e-13, 0.55e-13, 0.46e-13),
    Table1Row("sin(pi*x/4)", "odd", 0, 4, 0.34e-11, 0.48e-11, 0.47e-11),
    Table1Row("sin(pi*x/4)", "odd", 2, 2, 0.32e-11, 0.45e-11, 0.44e-11),
    Table1Row("sin(pi*x/4)", "odd", 0, 5, 0.36e-14, 0.55e-14, 0.45e-14),
    Table1Row("sin(pi*x/2)", "odd", 1, 1, 0.14e-3, 0.14e-3, 0.12e-3),
    Table1Row("sin(pi*x/2)", "odd", 0, 4, 0.67e-8, 0.67e-8, 0.54e-8),
    Table1Row("sin(pi*x/2)", "odd", 2, 2, 0.63e-8, 0.63e-8, 0.53e-8),
    Table1Row("sin(pi*x/2)", "odd", 3, 3, 0.63e-13, 0.63e-13, 0.5e-13),
    Table1Row("tan(pi*x/4)", "odd", 1, 1, 0.64e-5, 0.64e-5, 0.57e-5),
    Table1Row("tan(pi*x/4)", "odd", 2, 1, 0.16e-7, 0.16e-7, 0.14e-7),
    Table1Row("tan(pi*x/4)", "odd", 2, 2, 0.25e-10, 0.25e-10, 0.22e-10),
    Table1Row("atan(x)", "odd", 0, 7, 0.75e-7, 1e-7, 1e-7),
    Table1Row("atan(x)", "odd", 2, 3, 0.16e-7, 0.51e-7, 0.27e-7),
    Table1Row("atan(x)", "odd", 0, 9, 0.15e-8, 0.28e-8, 0.23e-8, nodes=20),
    Table1Row("atan(x)", "odd", 3, 3, 0.54e-9, 1.9e-9, 0.87e-9),
    Table1Row("atan(x)", "odd", 4, 4, 0.12e-11, 0.48e-11, 0.17e-11),
    Table1Row("atan(x)", "odd", 5, 4, 0.75e-13, 3.7e-13, 0.71e-13, nodes=20),
)

TABLE_2 = (
    Table2Column(15, 0.76e7, 0.13e-4),
    Table2Column(20, 0.95e8, 0.81e-6),
    Table2Column(25, 0.36e10, 0.13e-7),
    Table2Column(35, 0.12e12, 0.12e-10),
    Table2Column(40, 0.11e12, 0.75e-12),
    Table2Column(50, 0.11e12, 0.73e-15),
)

# Δ₀, the error of the error approximant between two columns of Table 2, by their N.
TABLE_2_ERROR_APPROXIMANTS = {(15, 20): 0.7e-4, (25, 35): 0.7e-8, (40, 50): 0.2e-9}


@cache
def examples() -> dict[str, float]:
    """The printed figure of each worked example, by the name of its claim."""
    rows = csv.DictReader(read_lines(Path(__file__).with_name("examples.csv")))
    return {row["claim"]: float(row["printed"]) for row in rows}
