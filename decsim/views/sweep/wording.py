"""The heading that a sweep's text report and its plot share."""

from collections.abc import Sequence

from decsim.computer import Computer
from decsim.lab.sweep import Sweep
from decsim.text.notation import counted


def heading(computer: Computer, sweeps: Sequence[Sweep]) -> str:
    """What the results were judged against, and at which arguments."""
    references = {reference(computer, sweep) for sweep in sweeps}
    against = "each function's reference" if len(references) > 1 else references.pop()
    return f"Errors against {against} at {_arguments(sweeps)}"


def reference(computer: Computer, sweep: Sweep) -> str:
    """The source of the true values: the reference given, the entry's `.computes`, or mpmath."""
    declared = computer.image.computes.get(sweep.plan.function)
    return sweep.reference or (declared.written[sweep.plan.result] if declared else "mpmath")


def _arguments(sweeps: Sequence[Sweep]) -> str:
    """How many arguments were tried, and how they were chosen."""
    plan = sweeps[0].plan
    counts = {sweep.plan.count - sweep.plan.edges for sweep in sweeps}
    if counts == {0}:
        return "the edges"
    count = "up to " * (len(counts) > 1) + counted(max(counts), "argument")
    edges = " and the edges" if plan.edges else ""
    return f"{count} ({plan.method}){edges}"
