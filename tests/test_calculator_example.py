"""examples/calculator against a model of it, and on the three engines."""

from decimal import Decimal
from functools import cache
from pathlib import Path
from random import Random

import pytest
from calculator_model import Model

import decsim

SOURCE = Path(__file__).parent.parent / "examples" / "calculator" / "calculator.uasm"
MEMORY_KEYS = "sto", "rcl", "sto_plus"


@cache
def calculator(engine="native"):
    return decsim.Computer(firmware="precise", angle="dynamic", load=SOURCE, engine=engine)


@cache
def plain_keys():
    own = [*calculator().functions][[*calculator().functions].index("key") + 1 :]
    return [name for name in own if not name.startswith(("set_", "solve_", *MEMORY_KEYS))]


def money_problem(random):
    """Keys that state a loan or a saving, whose cash flow changes its sign once, and solve it."""
    side, saving = random.choice((1, -1)), random.random() < 0.3
    n, rate = random.randint(2, 360), Decimal(random.randint(0, 2500)) / 1000
    lent = random.randint(1000, 10**6)
    values = {"n": n, "i": rate, "pv": side * lent, "fv": -side * random.randint(0, lent // 2)}
    values["pmt"] = -side * round(
        lent * (rate / 100 + Decimal(random.randint(30, 300)) / 100 / n), 2
    )
    if saving:
        values |= {"pmt": side * random.randint(1, 500), "fv": -side * lent * random.randint(3, 40)}
    for name, value in values.items():
        yield from (("key", value), (f"set_{name}",))
    yield (f"solve_{random.choice([*values])}",)


def sequence(random):
    for _ in range(random.randint(5, 25)):
        kind = random.random()
        if kind < 0.3:
            digits = random.choice((1, 2, 3, 10))
            power = random.choice((0, 0, -1, -digits, 1 - digits, random.randint(-60, 60)))
            yield "key", Decimal(random.randint(-(10**digits), 10**digits)).scaleb(power)
        elif kind < 0.38:
            yield random.choice(MEMORY_KEYS), random.randrange(10)
        elif kind < 0.39:
            yield from money_problem(random)
        else:
            yield (random.choice(plain_keys()),)


@pytest.mark.parametrize("count", [300, pytest.param(10_000, marks=pytest.mark.slow)])
def test_random_keys_give_the_models_stack(count):
    pressed = set()
    for seed in range(count):
        session, model, keys = calculator().session(), Model(), [*sequence(Random(seed))]
        for number, key in enumerate(keys):
            result, worked = session.call(*key), model.press(*key)
            expected = model.stack[0] if worked else None
            assert result.value == expected, (seed, keys[: number + 1])
            pressed.add(key[0])
        state = session.state
        found = state["stack"], state["last_x"], state["memory"], session.mode.angle
        assert found == (model.stack, model.last_x, model.memory, model.unit), (seed, keys)
    assert len(pressed) == len(plain_keys()) + 14


@pytest.mark.slow
@pytest.mark.parametrize(
    "engine",
    [
        "reference",
        pytest.param(
            "rtl", marks=[pytest.mark.hardware, pytest.mark.needs("verilator", "make", "g++")]
        ),
    ],
)
def test_the_engines_agree_on_results_state_and_clocks(engine):
    random = Random(1)
    sessions = calculator().session(), calculator(engine).session()
    for key in [*sequence(random), *sequence(random), *money_problem(random)]:
        native, other = (session.call(*key) for session in sessions)
        assert native == other
        assert sessions[0].memory.kept == sessions[1].memory.kept


def test_the_loan_of_the_manual():
    """1199.10 is the payment that every table of loans gives for 200,000 at 6 % over 30 years."""
    session = calculator().session()
    for name, value in {"periods": 360, "percent": "0.5", "present": 200_000}.items():
        session.state[name] = value
    assert round(session.call("solve_pmt").value, 2) == Decimal("-1199.10")
    assert abs(session.call("solve_i").value - Decimal("0.5")) < Decimal("1e-9")
    session.state["payment"] = 1  # nothing is ever paid back
    assert session.call("solve_i").flags == {"invalid"}


def test_a_memory_that_is_not_there_is_an_error_and_changes_nothing():
    session = calculator().session()
    session.call("key", 7)
    before = dict(session.state)
    for number in 10, -1, 10**6:
        with pytest.raises(
            decsim.MachineFault, match=r"memories.uasm:\d+: sto .*index out of range"
        ):
            session.call("sto", number)
    assert session.call("rcl", "0.5").flags == {"invalid"}
    assert dict(session.state) == before
