"""`compile`: a formula as verified microcode, and its report."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from decsim.computer import Computer, File
from decsim.host.typecheck import checked
from decsim.library.calls import warn
from decsim.library.options import Bound, Limit, Ranges
from decsim.library.output_paths import check_outputs
from decsim.library.reports import Fields, Figure, Report
from decsim.text.decimal_context import in_own_context

Seconds = Annotated[int | float | None, "a number of seconds"]
Stages = Annotated[
    Callable[[float, float, str], None] | None,
    "a function of the seconds spent, their limit and the stage of the work",
]


class CompiledCycles(Fields):
    min: int
    mean: float
    max: int


class CompiledPiece(Fields):
    """A range of arguments, and the approximant that serves it."""

    low: str | None
    high: str | None
    form: str
    variable: str
    factor: str
    constants: int


class CompiledRoute(Fields):
    """One route that was tried. Its figures are None if it could not be measured."""

    route: str
    passed: bool
    failure: str | None
    proved: bool
    max_ulp: Figure
    cycles: dict[str, Any] | None
    words: int | None
    constants: int | None


class CompileReport(Report):
    """The figures are those of the route that was kept, and `source` is the file's text."""

    name: str
    formula: str
    routine: str
    low: str | None
    high: str | None
    route: str
    method: str
    proved: bool
    bound_ulp: Figure
    unproved: str | None
    assumptions: list[str]
    count: int
    max_ulp: float
    unrounded_ulp: float
    cycles: CompiledCycles
    words: int
    constants: int
    pieces: list[CompiledPiece]
    routes: list[CompiledRoute]
    source: str

    def _summary(self) -> str:
        return (
            f"{self.name} by {self.route}, {self.max_ulp:.4g} ulp, {self.cycles.mean:.1f} cycles, "
            f"{self.words} words, {self.constants} constants"
        )


@checked
@in_own_context
def compile(
    computer: Computer,
    formula: str,
    *,
    name: str,
    low: Bound = None,
    high: Bound = None,
    max_ulp: Limit = None,
    max_constants: int | None = None,
    route: str | None = None,
    time_limit: Seconds = None,
    output: File | None = None,
    plot: File | None = None,
    progress: Stages = None,
    ranges: Ranges = None,
    max_abs: Limit = None,
) -> CompileReport:
    """Make microcode for a formula, verify it on the computer, and prove its error if that can be.

    Its variables are x and y, or else the names in `ranges`. `output` names a file for it, which
    `Computer(load=…)` takes. If no route is within `max_ulp`, or `max_abs` where that allows more,
    a `DecsimError` says why, and nothing is written.
    """
    from decsim.compiler.request import make_task
    from decsim.compiler.selection import compile_task
    from decsim.views.compile.data import compile_json
    from decsim.views.compile.plot import compile_plot
    from decsim.views.compile.report import compile_report

    check_outputs([output], (), computer, plot=plot)
    if computer.options["only"]:
        warn(["--only has no effect on compile; give it to the command that loads the file"])
        computer = computer.replace(only=None)
    task = make_task(computer, formula, name, low, high, max_ulp, max_constants, ranges, max_abs)
    done = compile_task(task, route, time_limit, progress)
    if task.name in computer.functions:
        warn([f"where it is loaded, this {task.name} replaces the firmware's"])
    report = CompileReport.of(
        compile_json(done),
        text=partial(compile_report, done),
        source=partial(str, done.source),
        plot=partial(compile_plot, done),
    )
    report.save(source=output, plot=plot)
    return report
