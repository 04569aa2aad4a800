"""From `decsim fit --rom` to the machine, for other kinds than the paper's."""

import json
import tomllib
from pathlib import Path

import mpmath
import pytest

from decsim import Computer

mp = mpmath.MPContext()
mp.dps = 60
PROGRAM = """
.rom "g.toml"
.entry g(X)
.computes "{0}(x)", 2, 3
        move    Y, X
        rational .table
        move    X, P | goto round
.table: coefficients "{0}"
"""


@pytest.mark.slow
def test_gamma_goes_from_fit_to_a_sweep(decsim):
    assert decsim('fit "gamma(x)" --from 2 --to 3 --num 7 --den 7 --rom g.toml').status == 0
    Path("g.uasm").write_text(PROGRAM.format("gamma"))
    for scheme in "horner", "parallel", "jacobi":
        status, out, err = decsim(
            f"sweep g --load g.uasm --scheme {scheme} --count 8 --engine reference --jobs 1 --json"
        )
        assert (status, err) == (0, "")
        assert float(json.loads(out)["rows"][0]["max_ulp"]) < 0.55
    result = Computer(load="g.uasm").call("g", "2.5")
    assert str(result.value) == mp.nstr(3 * mp.sqrt(mp.pi) / 4, 10)


@pytest.mark.slow
def test_one_name_at_every_order_replaces_all_that_were_there(decsim):
    command = 'fit "exp(x)" --from 2 --to 2.01 --rom g.toml'
    assert decsim(f"{command} --num 1 --den 0").status == 0
    status, out, _ = decsim(f"{command} --all-orders --json")
    orders = json.loads(out)["orders"]
    assert status == 0 and all(order["num"] == order["den"] for order in orders)
    assert len(orders) == Path("g.toml").read_text("utf-8").count("[[approximant]]")
    Path("g.uasm").write_text(PROGRAM.format("exp"))
    for digits in 7, 20, 34:
        computer = Computer(load="g.uasm", settings={"digits": digits})
        error = mp.mpf(str(computer.call("g", "2.007").value)) - mp.exp("2.007")
        assert abs(error) < 0.55 * 10.0 ** (1 - digits)


def test_short_coefficients_are_chosen_about_the_centre(decsim):
    status, _, err = decsim('fit "exp(x)" --from 9 --to 10 --num 2 --den 2 --round 6 --rom g.toml')
    (table,) = tomllib.loads(Path("g.toml").read_text("utf-8"))["approximant"]
    assert status == 0 and f"about the centre {table['centre']}" in err
    assert all(len(c.strip("-").split("e")[0]) <= 7 for c in table["numerator"])
    assert table["max_abs"] < 1.2 * 4.473e-6 * mp.exp(9)  # the best error on [0, 1], scaled


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--num 1 --den 1 --centre 2", "--centre needs --rom"),
        ("--all-orders", "--all-orders needs --rom"),
        ("--all-orders --rom g.toml --num 3", "leave out --num"),
        ("--all-orders --rom g.toml --round 5", "fit one order"),
        ("--num 1 --den 1 --rom g.toml --centre middle", "middle"),
    ],
)
def test_refusals(decsim, options, cause):
    status, _, err = decsim(f'fit "exp(x)" --from 2 --to 3 {options}')
    assert status == 2 and cause in err and not Path("g.toml").exists()
