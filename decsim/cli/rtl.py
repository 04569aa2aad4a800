"""`decsim rtl`: the machine as hardware."""

from typing import Annotated

from typer import Option

from decsim.cli.console import notify, show
from decsim.cli.options import ComputerOptions, Json
from decsim.errors import DecsimError


def rtl(
    options: ComputerOptions,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="DIR", help="Write Verilog, ROM files and a test bench."),
    ] = None,
    synth: Annotated[
        bool, Option("--synth", help="Report each unit's size on an iCE40, from Yosys.")
    ] = False,
    place: Annotated[
        bool, Option("--place", help="As --synth, with a clock estimate from nextpnr.")
    ] = False,
    json: Json = False,
) -> None:
    """Write the machine as Verilog, or measure its size on an FPGA.

    Example: decsim rtl -o twin --firmware cordic
    """
    from decsim.rtl import flow
    from decsim.views.notation import to_json

    synth = synth or place
    if not output and not synth:
        raise DecsimError("give -o DIR to write Verilog, or --synth to measure its size")
    flow.require_amaranth()
    if synth:
        flow.require_synthesis()
    computer = options.build()
    data: dict[str, object] = {}

    if output:
        from decsim.rtl.export import export
        from decsim.views.export import export_json, export_report

        written = export(computer.image, output, computer.max_cycles)
        data |= export_json(written)
        if not json:
            show(export_report(written) + "\n" * synth)
    if synth:
        from decsim.rtl import placement, synthesis
        from decsim.views.synthesis import synthesis_json, synthesis_report

        notify("decsim: synthesizing; that can take minutes, unless it is cached")
        found = synthesis.synthesize(computer.image)
        placed = placement.place(computer.image) if place else None
        data |= synthesis_json(found, placed)
        if not json:
            show(synthesis_report(found, placed))
    if json:
        show(to_json(data))
