"""The catalogue: a record for each function that decsim can judge, sample or call in a formula."""

from decsim.functions.catalogue import arithmetic, circular, hyperbolic, integers, powers, special
from decsim.functions.record import Function

CATALOGUE: dict[str, Function] = {}  # the functions by which entries of the same name are judged
FORMULA_FUNCTIONS: dict[str, Function] = {}  # those that a formula may call
ALIASES: dict[str, str] = {}

_LONG_FORMS = {f"arc{name}": f"a{name}" for name in ("tan", "tan2", "sinh", "cosh", "tanh")}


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


def long_form(name: str) -> str:
    """`canonical`, and also for arctan and its kin. An entry or a variable may have such a name,
    so these are tried last, and are not aliases."""
    return _LONG_FORMS.get(name := canonical(name), name)


for _family in (arithmetic, integers, powers, circular, hyperbolic, special):
    for _record in _family.RECORDS:
        register(_record)

for _name, _same in {"log": "ln", "ctg": "cot", **_LONG_FORMS}.items():
    FORMULA_FUNCTIONS[_name] = FORMULA_FUNCTIONS[_same]

POWER = CATALOGUE["pow"]  # the operator ^ of formulas
# Users' results and routines had these names first, and go before the functions.
COMMON_WORDS = frozenset(record.name for record in integers.RECORDS)
PAPER_FUNCTIONS = ("log10", "exp10", "sin", "tan", "atan", "asin")  # those of the Appendix
