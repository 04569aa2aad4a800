"""What a newcomer types: it works, or its error says what would."""

import json

import pytest

from decsim import Computer
from decsim.asm.hints import option_for, shipped_offers
from decsim.cli.app import app
from decsim.computer.options import PRECISIONS
from decsim.engines.choice import ENGINES
from decsim.machine.modes import ANGLES


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("run sin pi/4", "run sin 0.7853981634"),
        ("run sin -pi/2", "run sin -1.570796327"),
        ("run sin 30deg", "run sin 0.5235987756"),
        ("run sin 30 deg", "run sin 0.5235987756"),
        ("run sin 180° --deg", "run sin 180 --angle deg"),
        ("run sin 0.5rad --deg --angle DEG", "run sin 28.64788976 --angle deg"),
        ("run sqrt 1_000 --max-cycles 10_000", "run sqrt 1000"),
        ("run div 1 3 --digits 12", "run div 1 3 --set digits=12"),
        ("run div 1 3 --digits 12 --set digits=12", "run div 1 3 --set digits=1_2"),
    ],
)
def test_two_spellings_of_a_call(decsim, short, long):
    first, second = decsim(f"{short} --json"), decsim(f"{long} --json")
    assert first.status == second.status == 0
    assert json.loads(first.out) == json.loads(second.out)


def test_degrees_on_a_computer_in_radians_say_what_was_done(decsim):
    err = decsim("run sin 180deg").err
    assert "converted to radians" in err and "3.141592654" in err and "--deg" in err
    assert json.loads(decsim("run sin 180deg --deg --json").out)["result"] == "0"


@pytest.mark.slow
def test_a_sweep_takes_units_and_underscores(decsim, tmp_path):
    (tmp_path / "x.txt").write_text("1_000\n2_000.5\n")
    listed = decsim("sweep sqrt --args x.txt --jobs 1 --csv").out
    assert listed.splitlines()[1].startswith("sqrt,1000,2000.5,")
    spaced = decsim("sweep sin --from 0 --to pi/2rad --deg --count 1_0 --jobs 1 --csv").out
    assert spaced.splitlines()[1].startswith("sin,0,90,uniform,,10,")


def test_every_command_with_the_long_option_has_the_short_one():
    for command in app.commands.values():
        names = {name for option in command.params for name in option.opts}
        assert "--set" not in names or "--digits" in names
        assert ("--angle" in names) == ("--deg" in names)


@pytest.mark.parametrize(
    ("line", "same"),
    [
        ("help", "--help"),
        ("help run", "run --help"),
        ("help fit", "fit -h"),
        ("help sin", "run -h"),
    ],
)
def test_help(decsim, line, same):
    assert decsim(line) == decsim(same)
    assert decsim(line).out.startswith("Usage: decsim")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run sinh 1 --firmware cordic", "use --firmware paper or --firmware precise"),
        ("run sin 1 --firmware precise --scheme jacobi-fixed", "use --firmware paper"),
        ("run sin 1 --scheme cordic", "--firmware cordic"),
        ("run sin 1 --firmware cordic --scheme precise", "--firmware precise"),
        ("run sin 1 --firmware horner", "--scheme horner"),
        ("run sin 1 --firmware enhanced", "--precision enhanced"),
        ("run sin 1 --precision precise", "--firmware precise"),
        ("run sin 1 --precision 12", "--digits 12"),
        ("run sin 1 --engine cordic", "--firmware cordic"),
        ("run sin 1 --set scheme=horner", "--scheme horner"),
        ("run sin 1 --set angle=deg", "--angle deg"),
        ("run sin 1 --cordic", "--firmware cordic"),
        ("run sin 1 --degrees", "--angle deg"),
        ("run sin 1 --half-up", "--set rounding=half-up"),
        ("run sin 1 --digits 12 --set digits=14", "--digits 12 and --set digits=14"),
        ("paper --digits 12 --set DIGITS=14", "--digits 12 and --set digits=14"),
        ("run sin 1 --deg --angle rad", "--deg and --angle rad"),
        ("run sin 1 --machine cordic", "--firmware cordic"),
        ("run sin 1 -json", "unknown option '-json'; did you mean '--json'?"),
        ("run help", "did you mean --help?"),
        ("run log 2", "'ln' or 'log10'"),
        ("run power 2 3", "'pow'"),
        ("run erf 1", "--reference"),
        ("exp 1", "'decsim run exp 1'"),
        ("'sin(1)+2'", """'decsim run "sin(1)+2"'"""),
        ("--digits 12 run sin 1", "--digits goes after the command's name"),
        ("help sweeep", "did you mean 'sweep'?"),
    ],
)
def test_an_error_points_the_right_way(decsim, line, message):
    status, out, err = decsim(line)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("firmware", shipped_offers())
def test_hints_know_what_a_firmware_assembles_to(firmware):
    computer, offer = Computer(firmware=firmware), shipped_offers()[firmware]
    assert (offer.functions, tuple(offer.schemes)) == (set(computer.functions), computer.schemes)


def test_hints_know_every_value_of_the_options():
    for option, values in {"precision": PRECISIONS, "angle": ANGLES, "engine": ENGINES}.items():
        assert [option_for(value) for value in values] == [f"--{option} {v}" for v in values]
