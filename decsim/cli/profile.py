"""`decsim profile`: count cycles, and say where they go."""

from typing import Any

import decsim
from decsim.cli import options as shared
from decsim.cli.command import command, option
from decsim.cli.console import progress_bar, show_report
from decsim.cli.options import REPORT, ComputerOptions, exclusive


@command("decsim profile atan --set summator_digits=1 --annotate")
@shared.FUNCTIONS
@shared.sampling_options(default_count=100)
@option("--annotate", "Put counts beside the source, and mark unused words.", REPORT)
@option("--baseline FILE", "Compare with a profile saved by --json.", REPORT)
@shared.JSON
@shared.CSV
@shared.PLOT
@option("--flame FILE", "Also write a flame graph, for speedscope.", REPORT, writes=True)
@shared.computer_options
def profile(
    options: ComputerOptions,
    functions: tuple[str, ...],
    json: bool,
    csv: bool,
    plot: str | None,
    flame: str | None,
    **choices: Any,
) -> None:
    """Compare the schemes' cycles, and say where they go.

    By default the paper's six functions are profiled. A profile of one shows the details. Every
    scheme runs on the same arguments, unless --scheme names one.
    """
    from decsim.library.output_paths import check_outputs

    exclusive(json=json, csv=csv)
    exclusive(annotate=choices["annotate"], csv=csv)
    check_outputs([], plot=plot)
    computer = options.build()
    with progress_bar("profile") as progress:
        report = decsim.profile(
            computer, *functions, every_scheme=not options.scheme, progress=progress, **choices
        )
    show_report(report, json, csv)
    report.save(plot=plot, flame=flame)
