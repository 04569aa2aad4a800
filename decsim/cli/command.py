"""Declaring a command: option groups, a usage example, and negative numbers as arguments."""

import re
from collections.abc import Callable
from copy import copy
from dataclasses import fields
from typing import Any

import click
from click.core import ParameterSource

from decsim.errors import suggest
from decsim.text.numbers import without_underscores

Handler = Callable[..., None]
Decorator = Callable[[Handler], Handler]

# A number, a constant or a formula that opens with a minus sign. -oFILE stays an option.
NEGATIVE_NUMBER = r"(?i)-([0-9.,(π]|inf|s?nan|(pi|e)\b|(?!o)\w+\()"
_GENERAL = "Options"


class _Option(click.Option):
    def __init__(self, *args: Any, heading: str, writes: bool = False, **traits: Any) -> None:
        super().__init__(*args, **traits)
        self.heading = heading
        self.writes = writes  # its value names a file that the command writes


class Command(click.Command):
    """A command that takes `-0.5` for an argument, and still refuses a misspelt option."""

    def __init__(self, *args: Any, example: str, negative: str, **traits: Any) -> None:
        super().__init__(*args, **traits)
        self.example = example
        self._negative = re.compile(negative)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        takes_value = {
            name
            for each in self.params
            if isinstance(each, click.Option) and not each.is_flag
            for name in each.opts
        }
        # A leading blank hides the sign from the option parser, and numbers are read without it.
        shielded = [
            f" {word}" if self._negative.match(word) and before not in takes_value else word
            for before, word in zip(["", *args], args, strict=False)
        ]
        try:
            return super().parse_args(ctx, shielded)
        except click.NoSuchOption as error:
            name = error.option_name
            if not name.startswith("--"):  # of -json, click names only -j
                name = next((word for word in args if word.startswith(name)), name)
            raise _no_such_option(name, ctx) from None

    def invoke(self, ctx: click.Context) -> Any:
        outputs: list[str] = []
        inputs: list[str] = []
        for each in self.params:
            if "FILE" in (each.metavar or "") and (value := ctx.params[each.name or ""]):
                named = outputs if isinstance(each, _Option) and each.writes else inputs
                named += value if each.multiple else [value]
        if outputs:
            from decsim.library.output_paths import check_outputs

            check_outputs(outputs, inputs)
        return super().invoke(ctx)

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """`{functions}` in a command's docstring stands for the names in the catalogue."""
        from decsim.functions.catalogue import CATALOGUE

        listed = copy(self)
        listed.help = (self.help or "").replace("{functions}", ", ".join(CATALOGUE))
        click.Command.format_help_text(listed, ctx, formatter)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        # The example is not wrapped, so that it can be pasted.
        formatter.write(f"\nExample:\n  {self.example}\n")
        sections: dict[str, list[tuple[str, str]]] = {}
        for each in self.params:
            if isinstance(each, _Option) and (record := each.get_help_record(ctx)):
                sections.setdefault(each.heading, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def _no_such_option(name: str, ctx: click.Context) -> click.UsageError:
    from decsim.asm.hints import option_for
    from decsim.machine.description import Description
    from decsim.text.expressions import ANGLE_UNITS

    known = [spelling for each in ctx.command.params for spelling in each.opts]
    key = name.lstrip("-").replace("-", "_")
    meant = option_for(ANGLE_UNITS.get(key, name.lstrip("-")))
    if f"--{key}" in known:  # as in -json
        hint = f"did you mean '--{key}'?"
    elif meant and meant.split()[0] in known:
        hint = f"did you mean {meant}?"
    elif "--num" in known and key.startswith("deg"):
        hint = "the degrees are given as --num N --den M"
    elif "--set" in known and key in {field.name for field in fields(Description)}:
        hint = f"a key of the machine is given as --set {key}=VALUE"
    else:
        hint = suggest(name, known)
    return click.UsageError(f"unknown option {name!r}" + (f"; {hint}" if hint else ""), ctx)


def command(example: str, negative: str = NEGATIVE_NUMBER) -> Callable[[Handler], Command]:
    """Make a command of a function. Words that match `negative` are arguments, not options."""
    return click.command(cls=Command, example=example, negative=negative)


def option(
    usage: str, text: str, heading: str = _GENERAL, *, to: str | None = None, **traits: Any
) -> Decorator:
    """An option as its help shows it: `--json`, `--count N` or `-o --output FILE`.

    `to` names the function's parameter, where the option's own name will not do.
    """
    *names, metavar = usage.split()
    if metavar.startswith("-"):
        names.append(metavar)
        traits["is_flag"] = True
    else:
        traits["metavar"] = metavar
    if traits.get("multiple"):
        text += " Repeatable."
    names += [to] if to else []
    return click.option(*names, cls=_Option, help=text, heading=heading, **traits)


def integer(usage: str, text: str, heading: str = _GENERAL, **traits: Any) -> Decorator:
    """An option whose value is a whole number."""
    return option(usage, text, heading, type=_whole_number, **traits)


def _whole_number(value: str | int) -> int:
    text = without_underscores(str(value).strip())
    found = re.fullmatch(r"([-+]?[0-9]{1,30})(?:[eE]\+?([0-9]{1,2}))?", text)
    if not found:
        raise click.BadParameter(f"{value!r} is not a whole number, such as 500 or 1e6")
    return int(found[1] + "0" * int(found[2] or 0))


def refuse_others(name: str, *allowed: str) -> None:
    """Refuse all that the current command was given but an option and those allowed with it."""
    context = click.get_current_context()
    for each in context.command.params:
        given = context.get_parameter_source(each.name or "") is ParameterSource.COMMANDLINE
        value = context.params.get(each.name or "")
        if given and value != () and not {name, *allowed} & {*each.opts}:
            what = each.opts[-1] if isinstance(each, click.Option) else "an argument"
            raise click.UsageError(
                f"{name} takes only {' and '.join(allowed)}, so {what} cannot go with it", context
            )


def together(*options: Decorator) -> Decorator:
    """Several options as one, in the order that the help shows."""

    def declare(handler: Handler) -> Handler:
        for each in reversed(options):
            handler = each(handler)
        return handler

    return declare
