"""`decsim profile`: count cycles, scheme against scheme."""

from decsim.cli.console import progress_bar, show
from decsim.cli.options import ComputerOptions, Count, Functions, High, Json, Low, Seed


def profile(
    options: ComputerOptions,
    functions: Functions = None,
    low: Low = None,
    high: High = None,
    count: Count = 30,
    seed: Seed = 0,
    json: Json = False,
) -> None:
    """Compare the schemes' cycles on the same seeded arguments.

    With --scheme, show the distribution of that scheme's cycles.

    Example: decsim profile sin atan --set summator_digits=1
    """
    from decsim.lab import profile as lab
    from decsim.lab.appendix import PAPER_FUNCTIONS
    from decsim.views.notation import to_json
    from decsim.views.profile import profile_json, profile_report

    computer = options.build()
    names = [computer.resolve(name) for name in functions or PAPER_FUNCTIONS]
    rivals = [computer] if options.scheme else lab.each_scheme(computer)
    profiles = []
    for name in names:
        with progress_bar(name) as progress:
            profiles.append(
                lab.profile(
                    rivals, name, low=low, high=high, count=count, seed=seed, progress=progress
                )
            )
    show(to_json(profile_json(profiles)) if json else profile_report(computer, profiles))
