"""`decsim asm`: assemble, and show what the ROM holds."""

from dataclasses import replace
from typing import Annotated

from typer import Argument, Option

from decsim.cli.console import show
from decsim.cli.options import ComputerOptions, Json


def asm(
    options: ComputerOptions,
    file: Annotated[
        str | None,
        Argument(metavar="FILE", help="Microassembly to add to the firmware, and to list alone."),
    ] = None,
    symbols: Annotated[
        bool, Option("--symbols", help="Show the symbols in place of the listing.")
    ] = False,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", help="Write the ROM image in hex; list nothing."),
    ] = None,
    export: Annotated[
        str | None,
        Option("--export", metavar="DIR", help="Write a copy of the firmware, to edit."),
    ] = None,
    json: Json = False,
) -> None:
    """Assemble the firmware: its listing, its symbols and the size of the ROM.

    Example: decsim asm --scheme jacobi -o rom.hex
    """
    from decsim.asm import listing
    from decsim.text.files import write_text
    from decsim.views.notation import to_json
    from decsim.views.rom import rom_json, rom_size

    if export is not None:
        _export(options.build().firmware, export, json)
        return
    if file is not None:
        options = replace(options, load=[*(options.load or ()), file])
    image = options.build().image
    if output is not None:
        write_text(output, listing.rom_image(image))
    if json:
        show(to_json(rom_json(image)))
        return
    if symbols:
        show(listing.symbols(image).rstrip() + "\n")
    elif output is None:
        show(listing.listing(image, file).rstrip() + "\n")
    show(rom_size(image))


def _export(firmware: str, directory: str, json: bool) -> None:
    from decsim.asm.export import export_firmware
    from decsim.views.notation import to_json

    files = export_firmware(firmware, directory)
    if json:
        show(to_json({"directory": directory, "files": files}))
    else:
        show(f"wrote {len(files)} files; edit them, and run with --firmware {directory}")
