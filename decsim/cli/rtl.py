"""`decsim rtl`: the machine as hardware."""

import decsim
from decsim.cli.command import command, option
from decsim.cli.console import notice, show
from decsim.cli.options import JSON, REPORT, SYNTH, ComputerOptions, computer_options, output_option
from decsim.errors import DecsimError


@command("decsim rtl -o core --only add,mul,div,sin --bus wishbone")
@output_option("DIR", "Write Verilog, ROM files and a test bench.")
@option("--bus NAME", "Add a wrapper and a C header for a bus: wishbone.", REPORT)
@SYNTH
@option("--place", "As --synth, with a clock estimate from nextpnr.", REPORT)
@JSON
@computer_options
def rtl(
    options: ComputerOptions,
    output: str | None,
    bus: str | None,
    synth: bool,
    place: bool,
    json: bool,
) -> None:
    """Write the machine as Verilog, or measure its size on an FPGA."""
    from decsim.host.programs import require_synthesis
    from decsim.views.serialize import to_json

    synth = synth or place
    if not output and not synth:
        raise DecsimError("give -o DIR to write Verilog, or --synth to measure its size")
    if synth:
        require_synthesis()  # before any file is written
    computer = options.build()
    data: dict[str, object] = {}
    if output:
        written = decsim.write_rtl(computer, output, bus=bus)
        data |= written
        if not json:
            show(written.to_text() + "\n" * synth)
    if synth:
        notice("synthesizing; that can take minutes, unless it is cached")
        size = decsim.synthesize(computer, place, bus=bus)
        data |= size
        if not json:
            show(size.to_text())
    if json:
        show(to_json(data))
