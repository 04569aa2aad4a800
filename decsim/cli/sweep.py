"""`decsim sweep`: measure accuracy."""

from decsim.cli.console import progress_bar, show
from decsim.cli.options import ComputerOptions, Count, Functions, High, Json, Low, Seed


def sweep(
    options: ComputerOptions,
    functions: Functions = None,
    low: Low = None,
    high: High = None,
    count: Count = 200,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Measure errors against mpmath, and set them beside the paper's.

    Example: decsim sweep atan --from 1 --to 2.42 --count 500
    """
    from decsim.lab import sweep as lab
    from decsim.lab.appendix import PAPER_FUNCTIONS
    from decsim.views.notation import to_json
    from decsim.views.sweep import sweep_json, sweep_report

    computer = options.build()
    names = [computer.resolve(name) for name in functions or PAPER_FUNCTIONS]
    with progress_bar("sweep", len(names) * count) as advance:
        sweeps = [
            lab.sweep(computer, name, low=low, high=high, count=count, seed=seed, progress=advance)
            for name in names
        ]
    show(to_json(sweep_json(sweeps)) if json else sweep_report(computer, sweeps))
