"""The names of functions."""

CIRCULAR = ("sin", "cos", "tan")  # those that take an angle

_PAPER_SPELLINGS = {
    "lg": "log10",
    "10^x": "exp10",
    "tg": "tan",
    "arctg": "atan",
    "arcsin": "asin",
    "arccos": "acos",
}


def canonical(name: str) -> str:
    """The machine's name for a function, from the paper's spelling or any letter case."""
    name = name.strip().lower()
    return _PAPER_SPELLINGS.get(name, name)
