"""`decsim asm`: assemble, and show what the ROM holds."""

from dataclasses import replace

import click

from decsim.cli.command import command, option
from decsim.cli.console import show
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
    from decsim.asm import listing
    from decsim.text.files import write_text
    from decsim.views.notation import to_json
    from decsim.views.rom import rom_json, rom_size

    exclusive(export=export, output=output, bits=bits)
    exclusive(export=export, symbols=symbols, bits=bits)
    if export is not None:
        if file is not None:
            raise DecsimError(f"--export copies the firmware alone, and cannot add {file}")
        _export(options.build().firmware, export, json)
        return
    if file is not None:
        options = replace(options, load=(*options.load, file))
    image = options.build().image
    if output is not None:
        write_text(output, listing.rom_image(image))
    if json:
        show(to_json(rom_json(image)))
        return
    if symbols:
        show(listing.symbols(image).rstrip() + "\n")
    elif output is None:
        show(listing.listing(image, file, bits=bits).rstrip() + "\n")
    show(rom_size(image))


def _export(firmware: str, directory: str, json: bool) -> None:
    from decsim.asm.export import export_firmware
    from decsim.views.notation import to_json

    files = export_firmware(firmware, directory)
    if json:
        show(to_json({"directory": directory, "files": files}))
    else:
        show(f"wrote {len(files)} files; edit them, and run with --firmware {directory}")
