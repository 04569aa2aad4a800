"""The signs of printed mathematics that a formula cannot hold, and how each is typed instead."""

import re
import unicodedata

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿˣ"
_LOWERED = str.maketrans(_RAISED, "0123456789+-nx")
_RAISED_FUNCTION = re.compile(rf"([a-z]{{2,}})([{_RAISED}]+)(\([^()]*\))")
_POWER = re.compile(f"[{_RAISED}]+")
_ROOT = re.compile(r"([√∛])\s*(?:\(|([\w.]*))")
_FRACTION = re.compile(r"([0-9]*)([¼-¾⅐-⅞])")


def plain_spelling(text: str) -> str:
    """`4²` as `4^2`, `√2` as `sqrt(2)` and `½` as `(1/2)`. Any other text is returned as it is."""
    text = _RAISED_FUNCTION.sub(_raised_function, text)
    text = _POWER.sub(lambda found: f"^{found[0].translate(_LOWERED)}", text)
    return _FRACTION.sub(_fraction, _ROOT.sub(_root, text))


def _raised_function(found: re.Match[str]) -> str:
    name, power, argument = found.groups()
    return f"a{name}{argument}" if power == "⁻¹" else f"{name}{argument}{power}"


def _root(found: re.Match[str]) -> str:
    name = "sqrt" if found[1] == "√" else "cbrt"
    return f"{name}(" if found[2] is None else f"{name}({found[2]})"


def _fraction(found: re.Match[str]) -> str:
    ratio = unicodedata.normalize("NFKC", found[2]).replace("\N{FRACTION SLASH}", "/")
    return f"({found[1]} + {ratio})" if found[1] else f"({ratio})"
