"""Decides whether the paper's error figures apply to a sweep."""

from pathlib import Path

from decsim.asm.sources import SHIPPED_COEFFS
from decsim.coefficients.rom import read_rom
from decsim.computer import Computer
from decsim.functions.catalogue import PAPER_FUNCTIONS
from decsim.lab.accuracy.tally import ErrorFigures
from decsim.lab.paper.published.appendix import WITHOUT_ANGLES, Claim, claims
from decsim.lab.sampling.intervals import interval_for
from decsim.lab.sampling.plan import Plan


def printed_figures(computer: Computer, plan: Plan) -> ErrorFigures | None:
    """The paper's figures, if the algorithm and the interval are the paper's."""
    claim = claim_for(computer, plan.function)
    if claim and plan.axis.interval == interval_for(computer, plan.function, claim.low, claim.high):
        return claim.printed
    return None


def claim_for(computer: Computer, function: str) -> Claim | None:
    """The claim about a computer's function; None unless that is the paper's own algorithm.

    The firmware must declare that the paper's figures apply. Even then they do not in degrees, with
    other coefficients, or where a loaded file has changed the function.
    """
    applies = (
        computer.image.roles.paper
        and function in PAPER_FUNCTIONS
        and (computer.mode.angle == "rad" or function in WITHOUT_ANGLES)
        and _has_printed_coefficients(computer, function)
        and not _changed_by_load(computer, function)
    )
    return claims(computer.precision)[function] if applies else None


def _has_printed_coefficients(computer: Computer, function: str) -> bool:
    """Each of the six functions uses one approximant, which has its name."""

    def constants(*roms: Path) -> set[object]:
        found = (each for rom in roms for each in read_rom(rom) if each.name == function)
        return {(each.numerator, each.denominator, each.stored_jacobi) for each in found}

    printed = SHIPPED_COEFFS / f"paper-{computer.precision}.toml"
    return constants(*computer.options["coeffs"]) <= constants(printed)


def _changed_by_load(computer: Computer, function: str) -> bool:
    """Whether the loaded files do more than add words and constants after the firmware's."""
    if not computer.options["load"]:
        return False
    whole = computer.replace(only=None) if computer.options["only"] else computer
    image, unloaded = whole.image, whole.replace(load=()).image
    return (
        image.entries[function] != unloaded.entries.get(function)
        or image.words[: len(unloaded.words)] != unloaded.words
        or image.constants[: len(unloaded.constants)] != unloaded.constants
    )
