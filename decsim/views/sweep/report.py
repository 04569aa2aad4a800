"""Sweeps and checkpoints as text: a table of errors, and for a single function the details."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple
from textwrap import TextWrapper

from decsim.computer import Computer
from decsim.functions.record import VARIABLES
from decsim.lab.accuracy.tally import ULP_EDGES, Case, Split, Tally
from decsim.lab.sampling.interval_map import Spacing
from decsim.lab.sweep import SavedSweep, Sweep
from decsim.lab.sweep.result import WRONG_SPECIAL
from decsim.machine.description import Description
from decsim.machine.numbers.operands import spelled
from decsim.text.notation import PAGE, counted, figure, number, ulps, wrapped
from decsim.views.computer import design
from decsim.views.document import fits, joined, table
from decsim.views.sweep.wording import heading, reference

_HEADINGS = ("function", "max abs", "mean abs", "max rel", "mean rel", "max ulp", "misrounded")
_SCALED_HEADINGS = ("function", "max ulp", "mean ulp", "max rel", "mean rel", "misrounded")
_LARGE = 10**6  # a value whose absolute error would hide those of ordinary values
_BAR = 30  # columns of the histogram's longest bar
_FACT = TextWrapper(
    PAGE, subsequent_indent=" " * 11, break_long_words=False, break_on_hyphens=False
)


def sweep_report(computer: Computer, sweeps: Sequence[Sweep]) -> str:
    """The errors, each row over the paper's printed figures; then where they were measured."""
    machine = computer.description
    scheme = f", scheme {computer.scheme}" if computer.uses_scheme else ""
    sections = [f"{heading(computer, sweeps)}\n{design(computer)}{scheme}", _errors(sweeps)]
    if len(sweeps) == 1:
        sections += _details(sweeps[0], machine)
    else:
        sections.append(_intervals(sweeps, machine))
        references = {sweep.function: reference(computer, sweep) for sweep in sweeps}
        if len(set(references.values())) > 1:
            sections.append(table(("function", "reference"), references.items(), left=(0, 1)))
    sections.append("\n".join(note for sweep in sweeps for note in _notes(sweep, machine)))
    return joined(sections)


def checkpoint_report(held: Sequence[SavedSweep]) -> str:
    """For each sweep in a checkpoint: how far it got, its settings, and its errors so far."""
    reports = (joined(_saved_sections(saved)) for saved in held)
    return joined(reports, f"\n\n{'═' * PAGE}\n\n") or "The checkpoint holds no sweep."


def _errors(sweeps: Sequence[Sweep]) -> str:
    """The table of errors. Over many decades it leads with those that scale with the value."""
    rows = []
    for sweep in sweeps:
        row = dict(
            zip(_HEADINGS, [sweep.function, *map(figure, astuple(sweep.errors))], strict=False)
        )
        row |= {"max ulp": ulps(sweep.max_ulp), "misrounded": f"{sweep.tally.misrounded:,}"}
        row |= {"mean ulp": ulps(sweep.tally.errors.ulps.mean)}
        rows.append(row | {"max abs": "-"} if _hides_absolute(sweep) else row)
        if sweep.paper:
            printed = (figure(x or None, 2) for x in astuple(sweep.paper))
            rows.append(dict(zip(_HEADINGS, ["  paper", *printed], strict=False)))
    headings: Sequence[str] = _HEADINGS
    if any(_has_large_values(sweep) or sweep.plan.method == "whole domain" for sweep in sweeps):
        headings = _SCALED_HEADINGS + ("max abs",) * (not all(map(_hides_absolute, sweeps)))
    bases = {sweep.basis for sweep in sweeps}
    basis = bases.pop() if len(bases) == 1 else "worst of those tried"
    grid = table(headings, [[row.get(name, "") for name in headings] for row in rows])
    return joined([grid, f"Each max is the {basis}."], "\n")


def _has_large_values(sweep: Sweep) -> bool:
    """Whether the largest absolute error tells only how large the function's values get."""
    cases = (extreme.case for extreme in sweep.tally.errors.absolute.extremes[:1])
    return any(x.copy_abs() >= _LARGE for case in cases for x in (case.true, case.result) if x)


def _hides_absolute(sweep: Sweep) -> bool:
    return _has_large_values(sweep) and sweep.plan.axis.spacing is Spacing.LOG


def _split(sweep: Sweep, split: Split) -> str:
    """The two sources of error, and the calls from which they were measured."""
    first = int(_hides_absolute(sweep))
    rows = []
    for name, part in vars(split).items():
        sizes = [
            figure(part.max_abs),
            figure(part.max_rel),
            ulps(part.max_ulp),
            ulps(part.mean_ulp),
        ]
        rows.append([name, *sizes[first:]])
    headings = ["error from", *("max abs", "max rel", "max ulp", "mean ulp")[first:]]
    sampled, calls = split.approximant.count, counted(sweep.tally.count, "call")
    basis = (
        f"a subsample of {sampled:,} of the {calls}, and the worst few"
        if sampled
        else f"a subsample: only the worst few of the {calls}"
    )
    return joined([table(headings, rows), wrapped(f"The split rests on {basis}.")], "\n")


def _saved_sections(saved: SavedSweep) -> Iterator[str]:
    sweep, tally = saved.sweep, saved.sweep.tally
    state = "finished" if saved.finished else "unfinished"
    yield (
        f"{sweep.function}: {state}, {tally.count:,} of {saved.planned:,} calls"
        + "; superseded by other microcode" * saved.superseded
    )
    yield "\n".join(_FACT.fill(f"{name:<11}{text}") for name, text in _saved_facts(saved))
    if tally.count:
        yield _errors([sweep])
        machine = sweep.plan.axis.machine
        yield from _details(sweep, machine)
        yield "\n".join(_notes(sweep, machine))


def _saved_facts(saved: SavedSweep) -> Iterator[tuple[str, str]]:
    plan = saved.sweep.plan
    ends = " and ".join(f"from {each.low} to {each.high}" for each in plan.intervals)
    source = f"digest {saved.argument_file}" if saved.argument_file else f"seed {plan.seed}"
    yield "microcode", saved.microcode + (f" ({saved.design})" if saved.design else "")
    yield "machine", ", ".join(f"{key}={value}" for key, value in saved.machine.items())
    yield "angle", saved.angle
    yield "arguments", f"{plan.method}, {ends}, {source}" + ", and the edges" * bool(plan.edges)
    yield "judge", f"{saved.judge}, against {saved.sweep.reference or 'mpmath'}"


def _intervals(sweeps: Sequence[Sweep], machine: Description) -> str:
    rows = []
    for sweep in sweeps:
        ends = [number(end, machine.digits) for end in astuple(sweep.plan.intervals[0])]
        worst = _args(sweep.tally.worst[0], machine, "\n") if sweep.tally.worst else "-"
        rows.append([sweep.function, *ends, worst])
    wide = table(("function", "from", "to", "most ulps at"), rows)
    if fits(wide):
        return wide
    stacked = [[name, f"{low}\n{high}", worst] for name, low, high, worst in rows]
    return table(("function", "from, to", "most ulps at"), stacked)


def _details(sweep: Sweep, machine: Description) -> Iterator[str]:
    tally = sweep.tally
    if tally.worst:
        if split := sweep.split:
            yield _split(sweep, split)
        yield _histogram(tally)
        yield _worst(tally, machine)
    facts = [
        *(
            (
                name,
                f"from {number(each.low, machine.digits)} to {number(each.high, machine.digits)}",
            )
            for name, each in zip(
                sweep.plan.operands or VARIABLES, sweep.plan.intervals, strict=False
            )
        ),
        *([("edges", f"{sweep.plan.edges:,} arguments")] if sweep.plan.edges else []),
        *_flags(tally, machine),
        ("monotonic", _monotonicity(tally, machine)),
    ]
    if cycles := tally.cycles:
        facts.append(("cycles", f"{cycles.least} to {cycles.most}, mean {cycles.mean:.1f}"))
    yield "\n".join(f"{name:<11}{text}" for name, text in facts)


def _histogram(tally: Tally) -> str:
    names = [
        *(f"≤ {edge:g}" if edge < 1e4 else f"≤ 1e{len(str(int(edge))) - 1}" for edge in ULP_EDGES),
        "more",
    ]
    total, tallest = sum(tally.histogram), max(tally.histogram)
    rows = [
        [name, f"{count:,}", f"{count / total:.2%}", "█" * round(_BAR * count / tallest) or "▏"]
        for name, count in zip(names, tally.histogram, strict=True)
        if count
    ]
    return table(("ulps", "calls", "share", ""), rows, left=(0, 3))


def _worst(tally: Tally, machine: Description) -> str:
    rows = [
        [
            _args(case, machine, "\n"),
            "-" if case.result is None else spelled(case.result, machine),
            "-" if case.true is None else f"{case.true:.{machine.digits + 3}g}",
            ulps(case.ulp),
        ]
        for case in tally.worst
    ]
    wide = table(("worst at", "result", "true", "ulps"), rows, left=())
    if fits(wide):
        return wide
    stacked = [[f"at {args}\ngot {result}\ntrue {true}", ulp] for args, result, true, ulp in rows]
    return table(("worst", "ulps"), stacked)


def _flags(tally: Tally, machine: Description) -> list[tuple[str, str]]:
    faults = [
        f"{flag} {fault} in {seen.count:,}, such as at {_args(seen.example[0], machine, ' ')}"
        for fault, flags in (("raised wrongly", tally.wrongly_raised), ("missed", tally.missed))
        for flag, seen in sorted(flags.items())
    ] or ["none raised wrongly or missed"]
    if tally.precision_loss:
        faults.append(f"precision-loss raised in {tally.precision_loss:,}")
    return [("" if line else "flags", text) for line, text in enumerate(faults)]


def _monotonicity(tally: Tally, machine: Description) -> str:
    if not tally.steps:
        return "not checked: that takes one argument, in ascending order"
    if not tally.breaks.count:
        return f"in all {tally.steps:,} steps"
    before, after = (_args(case, machine, " ") for case in tally.breaks.example)
    example = f"{'':11}such as {before} to {after}"
    return f"but for {tally.breaks.count:,} of {tally.steps:,} steps,\n{example}"


def _notes(sweep: Sweep, machine: Description) -> Iterator[str]:
    if sweep.tally.no_result:
        yield f"{sweep.function}: {sweep.tally.no_result:,} of the calls had no result."
    if sweep.missed_zeros:
        yield f"{sweep.function}: {sweep.missed_zeros:,} of the calls missed a true zero."
    if (wrong := sweep.tally.wrong_special).count:
        yield wrapped(
            f"{sweep.function}: {WRONG_SPECIAL} in {wrong.count:,} of the calls, "
            f"such as at {_args(wrong.example[0], machine, ' ')}."
        )
    if (undecided := sweep.tally.undecided).count:
        yield (
            f"{sweep.function}: {undecided.count:,} of the calls are undecided, "
            f"such as at {_args(undecided.example[0], machine, ' ')}.\n"
            "The reference does not settle whether their results and flags are right."
        )
    if sweep.tally.unmeasured:
        yield f"The errors leave out {sweep.tally.unmeasured:,} of them."


def _args(case: Case, machine: Description, between: str) -> str:
    return between.join(spelled(x, machine) for x in case.args)
