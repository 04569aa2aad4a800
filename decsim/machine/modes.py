"""The mode register, which a machine has only if its rounding or its angle unit is `dynamic`.

Each field is a counter that holds the number of a mode, and is kept from one call to the next.
The exponent unit writes it. A number that is no mode is a fault, and is not written.
"""

from typing import NamedTuple

from decsim.machine.description import ROUNDINGS
from decsim.machine.isa import FIRST_MODE

DYNAMIC = "dynamic"
DYNAMIC_OPTIONS = {"rounding": "--set rounding=dynamic", "angle": "--angle dynamic"}
ANGLES = ("rad", "deg", "grad")


class Mode(NamedTuple):
    """How results are rounded, and the unit of angles."""

    rounding: str
    angle: str

    def __str__(self) -> str:
        return f"rounding={self.rounding} angle={self.angle}"


# By each field's name: its modes, in the order of their numbers; and its counter.
MODES: dict[str, tuple[str, ...]] = {"rounding": tuple(map(str, ROUNDINGS)), "angle": ANGLES}
MODE_COUNTERS = {key: FIRST_MODE + place for place, key in enumerate(Mode._fields)}
MODE_COUNTS = {MODE_COUNTERS[key]: len(modes) for key, modes in MODES.items()}  # by counter
MODE_NUMBERS = {  # as microcode spells them
    f"mode.{mode.replace('-', '_')}": number
    for modes in MODES.values()
    for number, mode in enumerate(modes)
}
