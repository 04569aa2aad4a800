"""The options that commands share, each declared once."""

import functools
import os
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import click

from decsim.cli.command import Decorator, Handler, integer, option, together
from decsim.cli.console import notice, notify
from decsim.errors import DecsimError

if TYPE_CHECKING:
    from decsim.computer import Computer

ARGUMENTS, JUDGING, WORK, REPORT = "The arguments", "Judging", "Long runs", "The report"
_COMPUTER = "The computer"

FUNCTIONS = click.argument("functions", nargs=-1, metavar="[FUNC...]")

INTERVAL = together(
    option("--from A", "The lower end, such as 0.1 or -pi/2.", ARGUMENTS, to="low"),
    option("--to B", "The upper end.", ARGUMENTS, to="high"),
)
RANGES = option(
    "--range NAME=LOW:HIGH",
    "The interval of one operand.",
    ARGUMENTS,
    to="ranges",
    multiple=True,
    callback=lambda _, __, words: key_values(words, "--range", "w=0:1") or None,
)
SEED = integer("--seed N", "The seed of the sample; by default 0.", ARGUMENTS, default=0)

REFERENCE = option("--reference EXPR", "The true value, as a formula in the operands.", JUDGING)
MAX_ULP = option("--max-ulp U", "The largest error in ulps that passes.", JUDGING)
MAX_REL = option("--max-rel R", "The largest relative error that passes.", JUDGING)
JOBS = integer("--jobs N", "Processes; by default, one a core.", WORK)

JSON = option("--json", "Report in JSON.", REPORT)
CSV = option("--csv", "Report in CSV.", REPORT)
PLOT = option("--plot FILE", "Also draw it, as .png or .svg.", REPORT, writes=True)
SYNTH = option("--synth", "Measure the size on an iCE40, with Yosys.", REPORT)

MACHINE = together(
    option("--machine FILE", "A machine description in TOML.", _COMPUTER),
    integer("--digits N", "Short for --set digits=N.", _COMPUTER),
    option(
        "--set KEY=VALUE",
        "One key of the machine: digits, guard, emax, rounding, summator_digits, multiplier, "
        "multiplier_clocks, divider or shifter.",
        _COMPUTER,
        to="settings",
        multiple=True,
    ),
)
_COMPUTER_OPTIONS = together(
    option("--precision NAME", "ordinary (10 digits, the default) or enhanced (16).", _COMPUTER),
    option(
        "--firmware NAME|DIR",
        "paper (the default), precise, precise-small, cordic, decimal32, decimal64, decimal128 "
        "or your own.",
        _COMPUTER,
    ),
    option("--scheme NAME", "horner, parallel (the default), jacobi or jacobi-fixed.", _COMPUTER),
    MACHINE,
    option("--load FILE", "Microassembly to add.", _COMPUTER, multiple=True),
    option("--coeffs FILE", "A coefficient ROM in TOML.", _COMPUTER, multiple=True),
    option("--only F,G", "Keep just what these functions need.", _COMPUTER, multiple=True),
    option("--angle UNIT", "rad (the default), deg, grad, or dynamic.", _COMPUTER),
    option("--deg", "Short for --angle deg.", _COMPUTER),
    option("--engine NAME", "auto (the default), reference, native or rtl.", _COMPUTER),
    integer("--max-cycles N", "Stop a call after N clocks.", _COMPUTER),
)


def count_option(default: int) -> Decorator:
    """`--count`. The default is only shown: the library applies it, where a count has a place."""
    return integer("--count N", f"Arguments for each function; by default {default}.", ARGUMENTS)


def sampling_options(default_count: int) -> Decorator:
    """The choice of arguments, under the names of `Sampling`'s fields."""
    return together(
        INTERVAL,
        option("--y-from A", "The lower end of a second argument.", ARGUMENTS, to="y_low"),
        option("--y-to B", "Its upper end.", ARGUMENTS, to="y_high"),
        RANGES,
        count_option(default_count),
        option("--sampling NAME", "uniform (the default), log or random.", ARGUMENTS),
        SEED,
        option("--whole-domain", "Sample all of the function's domain.", ARGUMENTS),
        option("--args FILE", "A table of arguments, or a batch; - is standard input.", ARGUMENTS),
        option("--edges", "Add those at which microcode changes course.", ARGUMENTS),
    )


def output_option(metavar: str, text: str) -> Decorator:
    """`-o`: the file or directory that a command makes."""
    return option(f"-o --output {metavar}", text, REPORT, writes=True)


@dataclass(frozen=True)
class ComputerOptions:
    """The options of every command that builds a computer. None leaves the library's default."""

    precision: str | None
    firmware: str | None
    scheme: str | None
    machine: str | None
    settings: tuple[str, ...]
    load: tuple[str, ...]
    coeffs: tuple[str, ...]
    angle: str | None
    engine: str | None
    max_cycles: int | None
    only: tuple[str, ...]

    def given(self) -> dict[str, Any]:
        """The options that were given, as `Computer` takes them."""
        if self.machine is not None and not os.path.exists(self.machine):
            from decsim.asm.hints import option_for

            if meant := option_for(self.machine.lower()):
                raise DecsimError(f"there is no file {self.machine!r}; did you mean {meant}?")
        given = {name: value for name, value in vars(self).items() if value not in (None, ())}
        return given | {"settings": machine_settings(self.settings)}

    def build(self) -> "Computer":
        """Build the computer, and pass on the assembler's warnings."""
        from decsim.computer import Computer

        computer = Computer(**self.given())
        for warning in computer.warnings:
            notify(warning)
        if self.scheme is not None and not computer.uses_scheme:
            notice(f"the firmware {computer.firmware} has no schemes, so --scheme has no effect")
        return computer


def computer_options(handler: Handler) -> Handler:
    """Declare the computer's options, and hand them to a command as its first parameter."""

    @functools.wraps(handler)
    def gather(**given: Any) -> None:
        shared = {field.name: given.pop(field.name) for field in fields(ComputerOptions)}
        shared["settings"] = with_digits(shared["settings"], given.pop("digits"))
        if given.pop("deg"):
            if (shared["angle"] or "deg").strip().lower() != "deg":
                raise DecsimError(f"--deg and --angle {shared['angle']} cannot go together")
            shared["angle"] = "deg"
        handler(ComputerOptions(**shared), **given)

    return _COMPUTER_OPTIONS(gather)


def with_digits(words: tuple[str, ...], digits: int | None) -> tuple[str, ...]:
    """What `--set` was given, with `--digits` as one more setting."""
    if digits is None:
        return words
    if (other := machine_settings(words).get("digits", str(digits))) != str(digits):
        raise DecsimError(f"--digits {digits} and --set digits={other} cannot go together")
    return (*words, f"digits={digits}")


def machine_settings(words: Iterable[str]) -> dict[str, str]:
    """What `--set` was given."""
    return key_values(words, "--set", "digits=12")


def key_values(words: Iterable[str], name: str, example: str) -> dict[str, str]:
    """What a repeatable KEY=VALUE option was given."""
    pairs = {}
    for word in words:
        key, _, value = (part.strip() for part in word.partition("="))
        if not key or not value:
            raise DecsimError(f"{name} takes KEY=VALUE, such as {example}, not {word!r}")
        pairs[key.lower()] = value
    return pairs


def exclusive(**given: object) -> None:
    """Refuse options that cannot go together."""
    if len(names := [f"--{name}" for name, value in given.items() if value]) > 1:
        raise DecsimError(f"{names[0]} and {names[1]} cannot go together")
