"""A user's function, arguments and reference, in sweeps and explorations."""

import shutil
import threading
from decimal import Decimal

import numpy as np
import pytest
from machines import computer
from mpmath import sin
from rivals import explore

from decsim import Computer, DecsimError
from decsim.asm.sources import SHIPPED_FIRMWARE
from decsim.errors import Notice
from decsim.lab.explore.grid import make_grid
from decsim.lab.paper.printed_errors import claim_for
from decsim.lab.sampling import Interval, Sampling
from decsim.lab.sweep import sweep, sweeps

SQUARE = '.entry square(X)\n.computes "{}", -2, 1/2\nfmul X, X, X\ngoto round\n'


def plain():
    return computer(engine="reference")


def squaring(tmp_path, formula="x^2"):
    (tmp_path / "square.uasm").write_text(SQUARE.format(formula), encoding="utf-8")
    return {"load": tmp_path / "square.uasm", "engine": "reference"}


def drawn(function, args):
    (chunk,) = Sampling(args=args).plan(plain(), function).chunks(10)
    return [[column.decimal(row) for column in chunk.rows()] for row in range(chunk.count)]


def test_computes_gives_the_interval_and_the_true_value(tmp_path):
    machine = Computer(**squaring(tmp_path))
    found = sweep(machine, "square", count=5)
    assert found.plan.intervals == (Interval(Decimal(-2), Decimal("0.5")),)
    assert found.max_ulp < 1
    assert sweep(machine, "square", args=[3], reference="x^2 + 1").errors.max_abs == 1
    assert sweep(machine, "square", args=[3], reference=lambda x: x * x + 2).errors.max_abs == 2


@pytest.mark.slow
def test_explore_reads_computes_and_sends_a_lambda_to_its_workers(tmp_path):
    options = {"firmware": "paper", "scheme": "horner", "count": 2, **squaring(tmp_path)}
    assert all(d.max_rel < 1e-9 for d in explore(["square"], {"divider": None}, **options).designs)
    found = explore(["square"], {"divider": None}, reference=lambda x: 2 * x * x, jobs=2, **options)
    assert [float(d.max_rel) for d in found.designs] == pytest.approx([0.5, 0.5])


@pytest.mark.slow
def test_workers_run_a_lambda_at_the_judges_precision():
    machine = computer(engine="reference", firmware="precise", precision="enhanced")
    found = sweep(machine, "sin", count=24, reference=lambda x: sin(x) + 0, jobs=2)
    assert found.reference == "<lambda>"
    assert abs(found.max_ulp - sweep(machine, "sin", count=24).max_ulp) < 1e-4


def test_a_reference_that_cannot_be_pickled_runs_in_this_process():
    lock = threading.Lock()
    with pytest.warns(Notice, match="this process does all the work"):
        found = sweep(plain(), "add", count=21, reference=lambda x, y: lock and x + y, jobs=2)
    assert found.max_ulp < 1


def test_a_checkpoint_tells_references_apart(tmp_path):
    options = {"count": 3, "checkpoint": tmp_path / "own.json"}
    for _ in range(2):
        sweep(plain(), "add", reference=lambda x, y: x + y, **options)
    with pytest.raises(DecsimError, match="different reference"):
        sweep(plain(), "add", reference=lambda x, y: x - y, **options)
    sweep(Computer(**squaring(tmp_path)), "square", **options)
    with pytest.raises(DecsimError, match=r"different reference: x\^2, not x\^3"):
        sweep(Computer(**squaring(tmp_path, "x^3")), "square", **options)


@pytest.mark.parametrize(
    "args", [[1, "2", Decimal(3)], range(1, 4), np.arange(1, 4), [(1,), [2], 3], iter("123")]
)
def test_any_iterable_gives_arguments(args):
    assert drawn("sqrt", args) == [[1], [2], [3]]


def test_pairs_and_a_generator_that_two_functions_share():
    assert drawn("div", np.array([[1, 2], [3, 4]])) == [[1, 2], [3, 4]]
    found = sweeps(plain(), ["add", "mul"], Sampling(args=((k, "0.12345678901") for k in (1, 2))))
    assert [(each.tally.count, each.plan.listed.rounded) for each in found] == [(2, 2), (2, 2)]


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ([], "args is empty"),
        (5, "args must be a table's file, or a list"),
        ([1, (2, 3)], r"args\[1\]: a call needs 1 argument, not 2"),
        ([0.5], r"args\[0\]: an argument is a str, an int, a Decimal or a Fraction"),
    ],
)
def test_wrong_arguments_are_named(args, message):
    with pytest.raises(DecsimError, match=message):
        drawn("sin", args)


def test_a_key_may_have_a_single_value():
    assert make_grid({"digits": 7}, {}).axes["digits"] == (7,)


@pytest.mark.parametrize("vary", [5, "multiplier", ["multiplier"]])
def test_a_wrong_vary_says_what_is_wanted(vary):
    with pytest.raises(DecsimError, match="vary must be a mapping"):
        make_grid(vary, {})


def test_the_papers_figures_follow_the_firmwares_declaration(tmp_path):
    main = shutil.copytree(SHIPPED_FIRMWARE, tmp_path / "firmware") / "paper" / "main.uasm"
    assert claim_for(Computer(firmware=main.parent), "sin")
    main.write_text(main.read_text("utf-8").replace('.claims "paper"', ""), "utf-8")
    assert claim_for(Computer(firmware=main.parent), "sin") is None
