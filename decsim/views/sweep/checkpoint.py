"""What a checkpoint holds: how far each sweep got, what it is a sweep of, and its figures."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple
from textwrap import TextWrapper

from decsim.lab.sweep.saved import SavedSweep
from decsim.text.notation import PAGE, figure, ulps
from decsim.views.sweep.data import _row
from decsim.views.sweep.report import _HEADINGS, _details, _notes
from decsim.views.table import table

_FACT = TextWrapper(
    PAGE, subsequent_indent=" " * 11, break_long_words=False, break_on_hyphens=False
)


def checkpoint_report(held: Sequence[SavedSweep]) -> str:
    reports = ("\n\n".join(filter(None, _sections(saved))) for saved in held)
    return f"\n\n{'═' * PAGE}\n\n".join(reports) or "The checkpoint holds no sweep."


def checkpoint_json(held: Sequence[SavedSweep]) -> dict[str, object]:
    """The rows of a sweep's own JSON, each with what the checkpoint knows besides."""
    rows = [
        _row(saved.sweep)
        | {name: value for name, value in vars(saved).items() if name != "sweep"}
        | {"finished": saved.finished, "seed": saved.sweep.plan.seed}
        for saved in held
    ]
    return {"rows": rows}


def _sections(saved: SavedSweep) -> Iterator[str]:
    sweep, tally = saved.sweep, saved.sweep.tally
    state = "finished" if saved.finished else "unfinished"
    yield (
        f"{sweep.function}: {state}, {tally.count:,} of {saved.planned:,} calls"
        + "; superseded by other microcode" * saved.superseded
    )
    yield "\n".join(_FACT.fill(f"{name:<11}{text}") for name, text in _facts(saved))
    if tally.count:
        figures = *map(figure, astuple(sweep.errors)), ulps(sweep.max_ulp)
        yield table(_HEADINGS, [[sweep.function, *figures, f"{tally.misrounded:,}"]])
        digits = sweep.plan.axis.machine.digits
        yield from _details(sweep, digits)
        yield "\n".join(_notes(sweep, digits))


def _facts(saved: SavedSweep) -> Iterator[tuple[str, str]]:
    plan = saved.sweep.plan
    ends = " and ".join(f"from {each.low} to {each.high}" for each in plan.intervals)
    source = f"digest {saved.argument_file}" if saved.argument_file else f"seed {plan.seed}"
    yield "microcode", saved.microcode + (f" ({saved.design})" if saved.design else "")
    yield "machine", ", ".join(f"{key}={value}" for key, value in saved.machine.items())
    yield "angle", saved.angle
    yield "arguments", f"{plan.method}, {ends}, {source}" + ", and the edges" * bool(plan.edges)
    yield "judge", f"{saved.judge}, against {saved.sweep.reference or 'mpmath'}"
