"""Sweeps and checkpoints as JSON, with every figure, and as CSV, with a row for each sweep."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from decimal import Decimal

from decsim.lab.accuracy.tally import ULP_EDGES, Case, ErrorShare, Violations
from decsim.lab.sweep import SavedSweep, Sweep
from decsim.machine.isa import Flag
from decsim.views.serialize import Cell, to_csv, worst_cells


def sweep_json(sweeps: Sequence[Sweep]) -> dict[str, object]:
    return {"rows": [_row(sweep) for sweep in sweeps]}


def checkpoint_json(held: Sequence[SavedSweep]) -> dict[str, object]:
    """The rows of a sweep's own JSON, each with what the checkpoint knows besides."""
    rows = [
        _row(saved.sweep)
        | {name: value for name, value in vars(saved).items() if name != "sweep"}
        | {"finished": saved.finished, "seed": saved.sweep.plan.seed}
        for saved in held
    ]
    return {"rows": rows}


def sweep_csv(sweeps: Sequence[Sweep]) -> str:
    return to_csv([_flat(sweep) for sweep in sweeps])


def _figures(sweep: Sweep) -> dict[str, Cell]:
    tally, interval = sweep.tally, sweep.plan.intervals[0]
    return {
        "function": sweep.function,
        "from": interval.low,
        "to": interval.high,
        "sampling": sweep.plan.method,
        "reference": sweep.reference,
        "count": tally.count,
        "edges": sweep.plan.edges,
        **asdict(sweep.errors),
        "max_ulp": sweep.max_ulp,
        "mean_ulp": tally.errors.ulps.mean,
        "misrounded": tally.misrounded,
        "no_result": tally.no_result,
        "missed_zeros": sweep.missed_zeros,
        "precision_loss": tally.precision_loss,
    }


def _row(sweep: Sweep) -> dict[str, object]:
    tally, split, cycles = sweep.tally, sweep.split, sweep.tally.cycles
    intervals = [[str(each.low), str(each.high)] for each in sweep.plan.intervals]
    return {
        **_figures(sweep),
        "from": intervals[0][0],
        "to": intervals[0][1],
        "intervals": intervals,
        "basis": sweep.basis,
        **_undecided(sweep),
        "undecided_example": next(map(_case, tally.undecided.example), None),
        "worst": [_case(case) for case in tally.worst],
        "histogram": [
            {"up_to_ulp": edge, "count": count}
            for edge, count in zip((*ULP_EDGES, None), tally.histogram, strict=True)
        ],
        "monotonicity": {"steps": tally.steps, "breaks": _violations(tally.breaks)},
        "flags": {"wrongly_raised": _flags(tally.wrongly_raised), "missed": _flags(tally.missed)},
        "approximant": split and _part(split.approximant),
        "rounding": split and _part(split.rounding),
        "cycles": cycles and {"min": cycles.least, "mean": cycles.mean, "max": cycles.most},
        "paper": sweep.paper and asdict(sweep.paper),
    } | (
        {"wrong_special": _violations(tally.wrong_special)} if sweep.plan.axis.machine.ieee else {}
    )


def _flat(sweep: Sweep) -> dict[str, Cell]:
    tally, split, cycles = sweep.tally, sweep.split, sweep.tally.cycles
    return _figures(sweep) | {
        **worst_cells(tally.worst[0].args if tally.worst else ()),
        "monotonicity_steps": tally.steps,
        "monotonicity_breaks": tally.breaks.count,
        "flags_wrongly_raised": sum(seen.count for seen in tally.wrongly_raised.values()),
        "flags_missed": sum(seen.count for seen in tally.missed.values()),
        "approximant_max_ulp": split.approximant.max_ulp if split else None,
        "rounding_max_ulp": split.rounding.max_ulp if split else None,
        "cycles_min": cycles.least if cycles else None,
        "cycles_mean": cycles.mean if cycles else None,
        "cycles_max": cycles.most if cycles else None,
        "paper_max_abs": sweep.paper.max_abs if sweep.paper else None,
        "paper_max_rel": sweep.paper.max_rel if sweep.paper else None,
        **_undecided(sweep),
    }


def _undecided(sweep: Sweep) -> dict[str, Cell]:
    return {"undecided": sweep.tally.undecided.count, "unmeasured": sweep.tally.unmeasured}


def _case(case: Case) -> dict[str, object]:
    result, true = (None if x is None else str(x) for x in (case.result, case.true))
    return {"args": list(map(str, case.args)), "result": result, "true": true, "ulp": case.ulp}


def _violations(seen: Violations) -> dict[str, object]:
    return {"count": seen.count, "example": [_case(case) for case in seen.example]}


def _flags(flags: Mapping[Flag, Violations]) -> dict[str, object]:
    return {str(flag): _violations(seen) for flag, seen in sorted(flags.items())}


def _part(part: ErrorShare) -> dict[str, Decimal | None]:
    return {name: getattr(part, name) for name in ("max_abs", "max_rel", "max_ulp", "mean_ulp")}
