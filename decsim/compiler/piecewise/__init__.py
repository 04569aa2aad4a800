"""The route by approximation: pieces of polynomials and fractions. docs/compile.md has it."""

from decimal import Decimal, localcontext

from decsim.asm.expand import ROM_WORDS
from decsim.compiler.piecewise.code import argument_name, routine
from decsim.compiler.piecewise.error_bounds import AT_ZERO, regions
from decsim.compiler.piecewise.fitting import Budget, FittedPiece
from decsim.compiler.piecewise.loops import LOOPS
from decsim.compiler.piecewise.partition import Partition
from decsim.compiler.piecewise.survey import Survey, survey
from decsim.compiler.task import Candidate, NotApplicable, Piece, Task
from decsim.functions.analysis.values import Values
from decsim.host.time_limit import report_stage
from decsim.text.decimal_context import wide_context
from decsim.text.notation import counted

SHARED_WORDS = 100  # of the entry, the test of the interval and the loops
SHARED_CONSTANTS = 4  # the interval's ends, the value at 0, and the 1 of a reciprocal


def approximate(task: Task, digits: int = 0) -> Candidate:
    """Raises `NotApplicable` with the cause, or `Pole`.

    Its regions cover the machine's numbers; or those with so many `digits`, but for 0.
    """
    if len(task.formula.variables) > 1:
        raise NotApplicable("it serves formulas in one variable")
    machine, image = task.computer.description, task.computer.image
    room = ROM_WORDS - len(image.constants) - SHARED_CONSTANTS
    words = ROM_WORDS - len(image.words) - SHARED_WORDS
    with localcontext(wide_context(3 * machine.width + 30)):
        report_stage("looking for symmetry, zeros and poles")
        values = Values(task.formula, task.numbers)
        found = survey(task, values, most_swings=room // (machine.digits + 4))
        pieces = Partition(found.sides, Budget(task), room, words).pieces(SHARED_CONSTANTS)
        signs = {side: (-1, 1) if found.symmetry else (side.sign,) for side in found.sides}
        seams = {s * piece.first for piece in pieces for s in signs[piece.side]}
        zeros = {
            s * values.numbers.plus(m) for each in signs for m in each.zeros for s in signs[each]
        }
        covered = [*regions(found, pieces, digits or machine.digits)]
        covered += [AT_ZERO] * (found.at_zero is not None and not digits)
        symmetry = f"; the function is {found.symmetry}" if found.symmetry else ""
        return Candidate(
            route="approximation",
            method=f"{counted(len(pieces), 'piece')}, picked by exponent and digits{symmetry}",
            body=tuple(routine(found, pieces, machine)),
            low=found.low,
            high=found.high,
            pieces=tuple(sorted((_reported(each, found) for each in pieces), key=lambda p: p.low)),
            seams=_within(seams, found),
            zeros=_within(zeros, found),
            regions=tuple(covered),
        )


def _within(points: set[Decimal], found: Survey) -> tuple[Decimal, ...]:
    low, high = found.low, found.high
    return tuple(
        x for x in sorted(points) if (low is None or low <= x) and (high is None or x <= high)
    )


def _reported(piece: FittedPiece, found: Survey) -> Piece:
    x, form, reduction = argument_name(piece, found), piece.form, piece.reduction
    low, high = sorted(piece.side.sign * m for m in (piece.first, piece.last))
    variable = reduction.variable_text(x) if form.kind in LOOPS else ""
    factor = reduction.factor_text(x)
    return Piece(low, high, form.kind.value, form.degrees, variable, factor, piece.constants)
