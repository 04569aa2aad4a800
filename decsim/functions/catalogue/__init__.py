"""The catalogue: a record for each function that decsim can judge, sample or call in a formula."""

from dataclasses import replace

from decsim.functions.catalogue import arithmetic, circular, hyperbolic, powers, special
from decsim.functions.record import Function

CATALOGUE: dict[str, Function] = {}  # the functions by which entries of the same name are judged
FORMULA_FUNCTIONS: dict[str, Function] = {}  # those that a formula may call
ALIASES: dict[str, str] = {}


def register(record: Function) -> None:
    """Add a record to the catalogue."""
    if not record.formula_only:
        CATALOGUE[record.name] = record
    if record.mpmath:
        FORMULA_FUNCTIONS[record.name] = record
    ALIASES.update(dict.fromkeys(record.aliases, record.name))


def canonical(name: str) -> str:
    """A function's own name, from an alias or any letter case."""
    name = name.strip().lower()
    return ALIASES.get(name, name)


for _family in (arithmetic, powers, circular, hyperbolic, special):
    for _record in _family.RECORDS:
        register(_record)

# Spellings for formulas alone: they are not aliases, as an entry or a label may have such a name.
for _name, _same in (("log", "ln"), ("ctg", "cot"), ("arctan", "atan")):
    register(replace(FORMULA_FUNCTIONS[_same], name=_name, aliases=(), formula_only=True))

POWER = CATALOGUE["pow"]  # the operator ^ of formulas
