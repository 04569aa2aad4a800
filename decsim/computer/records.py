"""What is known of an image's entry points: the records by which they are judged and sampled."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from decsim.asm.sources import SHIPPED_FIRMWARE
from decsim.functions.catalogue import CATALOGUE
from decsim.functions.record import VARIABLES, Function, Reference
from decsim.machine.image import Image
from decsim.machine.modes import Mode

if TYPE_CHECKING:
    from decsim.functions.inlining import Definition


def entry_record(
    image: Image, name: str, mode: Mode, reference: Reference | None, result: int
) -> Function | None:
    parameters = image.parameters[name]
    record = blank = Function(name, arity=len(parameters))
    if declared := image.computes.get(name):
        if declared.low is not None and declared.high is not None:
            record = blank = replace(blank, interval=(declared.low, declared.high))
        if result < len(formulas := declared.formulas_in(mode.angle)):
            record = _with_reference(blank, formulas[result])
    elif (known := CATALOGUE.get(name)) and known.arity == blank.arity:
        is_like = len(image.entries[name].results) == 1
        if is_like and (not known.shipped_only or _is_shipped(image, name)):
            record = known.for_angle(mode.angle).for_rounding(mode.rounding)
    if isinstance(reference, str):
        from decsim.functions.inlining import inlined

        reference = inlined(reference, [each.name for each in parameters], definitions(image))
    if reference is not None:
        return _with_reference(record, reference)
    return None if record is blank else record


def definitions(image: Image) -> dict[str, Definition]:
    """The variables and the first formula of each entry that declares what it computes."""
    from decsim.functions.inlining import Definition

    return {
        name: Definition(VARIABLES[: image.entries[name].arity], each.formulas[0])
        for name, each in image.computes.items()
    }


def _with_reference(record: Function, reference: Reference) -> Function:
    from decsim.functions.reference import with_reference  # which loads mpmath

    return with_reference(record, reference)


def _is_shipped(image: Image, entry: str) -> bool:
    """Whether an entry is declared in a shipped file, or in an unchanged copy of one."""
    declares = re.compile(
        rf"^\s*\.entry\s+{re.escape(entry)}\b", re.IGNORECASE | re.MULTILINE
    ).search
    return all(text in _shipped_texts() for text in image.sources.values() if declares(text))


@cache
def _shipped_texts() -> frozenset[str]:
    return frozenset(path.read_text("utf-8") for path in SHIPPED_FIRMWARE.rglob("*.uasm"))
