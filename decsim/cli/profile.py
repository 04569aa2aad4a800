"""`decsim profile`: count cycles, and say where they go."""

from functools import partial
from typing import Annotated

from decsim.cli.console import notify, progress_bar, show
from decsim.cli.options import ComputerOptions, Functions, Json, panel_option
from decsim.errors import DecsimError

_sample = partial(panel_option, "The arguments")
_report = partial(panel_option, "The report")


def profile(
    options: ComputerOptions,
    functions: Functions = None,
    low: Annotated[str | None, _sample("--from", "A", "The least: 0.1, -pi/2.")] = None,
    high: Annotated[str | None, _sample("--to", "B", "The greatest.")] = None,
    y_low: Annotated[str | None, _sample("--y-from", "A", "The least second argument.")] = None,
    y_high: Annotated[str | None, _sample("--y-to", "B", "The greatest second argument.")] = None,
    count: Annotated[int | None, _sample("--count", "N", "How many; by default 100.")] = None,
    sampling: Annotated[
        str | None, _sample("--sampling", "NAME", "uniform (the default), log or random.")
    ] = None,
    seed: Annotated[int, _sample("--seed", "N", "Seed of the sample.")] = 0,
    whole_domain: Annotated[
        bool, _sample("--whole-domain", None, "Sample all of the function's domain.")
    ] = False,
    args: Annotated[
        str | None, _sample("--args", "FILE", "A table of them; - is standard input.")
    ] = None,
    edges: Annotated[
        bool, _sample("--edges", None, "Add those at which microcode changes course.")
    ] = False,
    annotate: Annotated[
        bool, _report("--annotate", None, "Put counts beside the source, and mark unused words.")
    ] = False,
    baseline: Annotated[
        str | None, _report("--baseline", "FILE", "Compare with a profile saved by --json.")
    ] = None,
    json: Json = False,
    csv: Annotated[bool, _report("--csv", None, "Report in CSV.")] = False,
    plot: Annotated[
        str | None, _report("--plot", "FILE", "Draw the cycles, as .png or .svg.")
    ] = None,
    flame: Annotated[
        str | None, _report("--flame", "FILE", "Write a flame graph in speedscope's format.")
    ] = None,
) -> None:
    """Compare the schemes' cycles on the same seeded arguments.

    A profile of one function shows where its clocks go. With --scheme, only that scheme runs.

    Example: decsim profile atan --set summator_digits=1 --annotate
    """
    from decsim.lab.appendix import PAPER_FUNCTIONS
    from decsim.lab.profile.baseline import Baseline
    from decsim.lab.profile.run import each_scheme, profiles, scheme_of
    from decsim.text.files import write_text
    from decsim.views.notation import to_json
    from decsim.views.plot import check_target
    from decsim.views.profile.data import profile_csv, profile_json, speedscope
    from decsim.views.profile.plot import profile_plot
    from decsim.views.profile.report import changes_report, profile_report
    from decsim.views.profile.source import annotated

    if csv and (json or annotate):
        raise DecsimError(f"{'--json' if json else '--annotate'} and --csv cannot go together")
    if plot is not None:
        check_target(plot)
    old = None if baseline is None else Baseline(baseline)
    computer = options.build()
    usual = [name for name in PAPER_FUNCTIONS if name in computer.functions]
    with progress_bar("profile") as progress:
        found = profiles(
            [computer] if options.scheme else each_scheme(computer),
            functions or usual or computer.functions,
            low=low,
            high=high,
            y_low=y_low,
            y_high=y_high,
            count=count,
            sampling=sampling,
            seed=seed,
            whole_domain=whole_domain,
            args=args,
            edges=edges,
            progress=progress,
        )
    if (listed := found[0].plan.listed) and listed.rounded:
        digits = computer.description.digits
        notify(f"decsim: {listed.rounded:,} of the arguments had to be rounded to {digits} digits")
    changes = old.changes(found) if old else []
    for warning in old.warnings(found) if old else ():
        notify(f"decsim: {warning}")

    if json:
        show(to_json(profile_json(found, changes, annotate)))
    elif csv:
        show(profile_csv(found, changes))
    else:
        chosen = scheme_of(computer)
        parts = [profile_report(found, chosen)]
        parts += [annotated([each.ledgers[chosen] for each in found], chosen)] if annotate else []
        parts += [changes_report(changes, old.name, chosen)] if old else []
        show("\n\n".join(parts))
    if flame is not None:
        write_text(flame, to_json(speedscope(found)) + "\n")
    if plot is not None:
        profile_plot(found, plot)
