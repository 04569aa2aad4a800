"""The options that commands share, each declared once."""

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from decsim.cli.console import notify
from decsim.errors import DecsimError

if TYPE_CHECKING:
    from decsim.computer import Computer

Json = Annotated[bool, Option("--json", help="Report in JSON.")]
Functions = Annotated[
    list[str] | None, Argument(metavar="FUNC", help="By default, the paper's six.")
]
Low = Annotated[str | None, Option("--from", metavar="A", help="The least argument.")]
High = Annotated[str | None, Option("--to", metavar="B", help="The greatest argument.")]
Seed = Annotated[int, Option("--seed", metavar="N", help="Seed of the arguments.")]


def panel_option(panel: str, name: str, metavar: str | None, text: str) -> Any:
    """An option that the help lists under a heading."""
    return Option(name, metavar=metavar, help=text, rich_help_panel=panel)


_option = functools.partial(panel_option, "The computer")


@dataclass(frozen=True)
class ComputerOptions:
    """The options of every command that builds a computer. None leaves the library's default."""

    precision: Annotated[
        str | None, _option("--precision", "NAME", "ordinary (the default) or enhanced.")
    ] = None
    firmware: Annotated[
        str | None, _option("--firmware", "NAME|DIR", "The firmware; by default, paper.")
    ] = None
    scheme: Annotated[
        str | None,
        _option("--scheme", "NAME", "horner, parallel (the default), jacobi or jacobi-fixed."),
    ] = None
    machine: Annotated[
        str | None, _option("--machine", "FILE", "A machine description in TOML.")
    ] = None
    settings: Annotated[
        list[str] | None, _option("--set", "KEY=VALUE", "One key of the machine. Repeatable.")
    ] = None
    load: Annotated[
        list[str] | None, _option("--load", "FILE", "Microassembly to add. Repeatable.")
    ] = None
    coeffs: Annotated[
        list[str] | None, _option("--coeffs", "FILE", "A coefficient ROM in TOML. Repeatable.")
    ] = None
    angle: Annotated[str | None, _option("--angle", "UNIT", "rad (the default) or deg.")] = None
    engine: Annotated[
        str | None, _option("--engine", "NAME", "auto (the default), reference, native or rtl.")
    ] = None
    max_cycles: Annotated[
        int | None, _option("--max-cycles", "N", "Stop a call after N clocks.")
    ] = None

    def given(self) -> dict[str, Any]:
        """The options that were given, as `Computer` takes them."""
        given = {name: value for name, value in vars(self).items() if value is not None}
        return given | {"settings": key_values(self.settings or (), "--set", "digits=12")}

    def build(self) -> "Computer":
        """Build the computer, and pass on the assembler's warnings."""
        from decsim.computer import Computer

        computer = Computer(**self.given())
        for warning in computer.warnings:
            notify(warning)
        return computer


def with_computer_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of ComputerOptions in place of the command's `options` parameter."""

    @functools.wraps(command)
    def gather(**given: Any) -> None:
        shared = {field.name: given.pop(field.name) for field in fields(ComputerOptions)}
        command(options=ComputerOptions(**shared), **given)

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
    parameters = [*own, *inspect.signature(ComputerOptions).parameters.values()]
    gather.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    gather.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gather


def key_values(words: Iterable[str], option: str, example: str) -> dict[str, str]:
    """What a repeatable KEY=VALUE option was given."""
    pairs = {}
    for word in words:
        key, _, value = (part.strip() for part in word.partition("="))
        if not key or not value:
            raise DecsimError(f"{option} takes KEY=VALUE, such as {example}, not {word!r}")
        pairs[key.lower()] = value
    return pairs
