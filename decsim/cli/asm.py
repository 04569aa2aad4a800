"""`decsim asm`: assemble, and show what the ROM holds."""

from dataclasses import replace

import click

import decsim
from decsim.cli.command import command, option
from decsim.cli.console import show, show_report
from decsim.cli.options import (
    JSON,
    REPORT,
    ComputerOptions,
    computer_options,
    exclusive,
    output_option,
)
from decsim.errors import DecsimError


@command("decsim asm --scheme jacobi -o rom.hex")
@click.argument("file", required=False, metavar="[FILE]")
@option("--symbols", "Show the symbols in place of the listing.", REPORT)
@option("--bits", "Show each word's bits in the listing, in hex.", REPORT)
@output_option("FILE", "Write the ROM image in hex, and list nothing.")
@option("--export DIR", "Write a copy of the firmware, to edit.", REPORT)
@JSON
@computer_options
def asm(
    options: ComputerOptions,
    file: str | None,
    symbols: bool,
    bits: bool,
    output: str | None,
    export: str | None,
    json: bool,
) -> None:
    """Assemble the firmware: its listing, symbols and ROM image.

    A FILE of microassembly is added to the firmware, and listed alone.
    """
    exclusive(export=export, output=output, bits=bits)
    exclusive(export=export, symbols=symbols, bits=bits)
    if export is not None:
        if file is not None:
            raise DecsimError(f"--export copies the firmware alone, and cannot add {file}")
        show_report(decsim.export_firmware(options.build(), export), json)
        return
    if file is not None:
        options = replace(options, load=(*options.load, file))
    computer = options.build()
    report = decsim.rom(computer, output)
    if not json and (symbols or output is None):
        show(decsim.listing(computer, file, bits=bits, symbols=symbols).rstrip() + "\n")
    show_report(report, json)
