"""`decsim rtl`: the machine as hardware."""

from decsim.cli.command import command, option
from decsim.cli.console import notice, show
from decsim.cli.options import JSON, REPORT, SYNTH, ComputerOptions, computer_options, output_option
from decsim.errors import DecsimError


@command("decsim rtl -o twin --firmware cordic")
@output_option("DIR", "Write Verilog, ROM files and a test bench.")
@SYNTH
@option("--place", "As --synth, with a clock estimate from nextpnr.", REPORT)
@JSON
@computer_options
def rtl(options: ComputerOptions, output: str | None, synth: bool, place: bool, json: bool) -> None:
    """Write the machine as Verilog, or measure its size on an FPGA."""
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

        notice("synthesizing; that can take minutes, unless it is cached")
        found = synthesis.synthesize(computer.image)
        placed = placement.place(computer.image) if place else None
        data |= synthesis_json(found, placed)
        if not json:
            show(synthesis_report(found, placed))
    if json:
        show(to_json(data))
