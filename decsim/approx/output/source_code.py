"""An approximant as a function in Fortran (§13), C or Python, in double precision."""

from __future__ import annotations

import keyword
import re
import textwrap
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from decsim.approx.analysis.conversions import binary_context, exact, rounded_up
from decsim.approx.analysis.exact_zeros import divided, shared_roots
from decsim.approx.analysis.zeros import gap_note
from decsim.approx.certificates.certificate import verified
from decsim.approx.fit import Fit
from decsim.approx.output.coefficient_error import as_written, with_worst_errors
from decsim.approx.output.evaluation_forms import (
    Factored,
    Form,
    chebyshev,
    jacobi,
    powers,
    value_at,
)
from decsim.approx.output.roundoff_bound import double_error, overflow_exponent
from decsim.coefficients.forms import Arithmetic
from decsim.errors import DecsimError, Notice, unknown
from decsim.host.typecheck import checked

SCHEMES: dict[str, Callable[[Fit], Form]] = {
    "horner": powers,
    "clenshaw": chebyshev,
    "jacobi": jacobi,
}
NOTICEABLE = 2.0**-42  # a share of the largest value: a thousand units in its last place
_TAKEN = """x z t p q r u v inf float real64 iso_fortran_env main auto bool break case char const
continue default do double else enum extern false for goto if inline int long register restrict
return short signed sizeof static struct switch true typedef union unsigned void volatile while
asm typeof typeof_unqual alignas alignof constexpr nullptr static_assert thread_local"""
# What a compiler knows as its own function, and may call or fold in place of ours.
_SHARED = """abs acos acosh asin asinh atan atan2 atanh cos cosh erf erfc exp floor gamma hypot log
log10 sin sinh sqrt tan tanh acospi asinpi atanpi atan2pi cospi sinpi tanpi"""
_LIBM = f"""{_SHARED} cbrt ceil copysign exp10 exp2 expm1 fabs fdim fma fmax fmin fmod frexp ilogb
j0 j1 jn ldexp lgamma log1p log2 logb lrint lround modf nan nearbyint nextafter pow pow10 remainder
rint round rsqrt scalbn tgamma trunc y0 y1 yn"""
_INTRINSICS = f"""{_SHARED} aint anint bessel_j0 bessel_j1 bessel_jn bessel_y0 bessel_y1 bessel_yn
ceiling dim erfc_scaled exponent fraction log_gamma max min mod modulo nint product real scale sign
sum acosd asind atand cosd sind tand"""


@dataclass(frozen=True)
class _Language:
    frame: str
    comment: str
    statement: str
    built_in: str = ""  # a pattern for the names of its own functions
    suffix: str = ""  # of a literal
    ratio: str = "{0} / {1}"


LANGUAGES = {
    "fortran": _Language(
        "{comment}\n"
        "elemental function {name}(x)\n"
        "  use, intrinsic :: iso_fortran_env, only: real64\n"
        "  implicit none\n"
        "  real(real64), intent(in) :: x\n"
        "  real(real64) :: {name}, {variables}\n\n"
        "{body}\n"
        "  {name} = {result}\n"
        "end function {name}\n",
        comment="! ",
        statement="  {} = {}",
        built_in=f"(?i:{'|'.join(_INTRINSICS.split())})",
        suffix="_real64",
    ),
    "c": _Language(
        "/*\n{comment}\n */\n"
        "double {name}(double x)\n{{\n"
        "    double {variables};\n\n"
        "{body}\n"
        "    return {result};\n}}\n",
        comment=" * ",
        statement="    {} = {};",
        built_in=f"({'|'.join(_LIBM.split())})[fl]?",
    ),
    "python": _Language(
        "{comment}\ndef {name}(x):\n{body}\n    return {result}\n",
        comment="# ",
        statement="    {} = {}",
        ratio='{0} / {1} if {1} else float("inf")',
    ),
}


@checked
def source(fit: Fit, language: str, scheme: str = "horner", name: str = "approximant") -> str:
    """The text of one function, under a comment that gives its origin and its errors."""
    if language not in LANGUAGES:
        raise unknown("language", language, LANGUAGES)
    if scheme not in SCHEMES:
        raise unknown("scheme", scheme, SCHEMES)
    if not re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,62}", name):
        raise DecsimError(
            f"{name!r} cannot name a function; use a letter, then up to 62 letters, digits or _"
        )
    if keyword.iskeyword(name) or name.lower() in _TAKEN.split():
        raise DecsimError(f"the name {name!r} is taken in the generated code; choose another")
    form, style = _factored(fit, scheme), LANGUAGES[language]
    if re.fullmatch(style.built_in, name):
        raise DecsimError(
            f"the name {name!r} is that of a standard {language.title()} function, which a "
            f"compiler may call instead; choose another, such as my_{name}"
        )
    program = _Statements(style)
    result = value_at(form, fit.rational.form, _Code("x"), program)
    steps = program.steps_towards(result)
    return style.frame.format(
        comment="\n".join(style.comment + line for line in _comment(fit, form, scheme)),
        name=name,
        variables=", ".join(dict.fromkeys(variable for variable, _ in steps)),
        body="\n".join(style.statement.format(*step) for step in steps),
        result=result.text,
    )


def _factored(fit: Fit, scheme: str) -> Form | Factored:
    """The scheme's form, with the rational zeros as factors, which doubles hold exactly."""
    numerator = list(map(exact, fit.rational.numerator))
    if not (roots := shared_roots(numerator, fit.evidence.zeros)):
        return SCHEMES[scheme](fit)
    mp = binary_context(fit.problem.sampled.bits)
    rest = replace(fit.rational, numerator=tuple(map(mp.mpf, divided(numerator, roots))))
    return Factored(tuple(roots), SCHEMES[scheme](replace(fit, rational=rest)))


def _comment(fit: Fit, form: Form | Factored, scheme: str) -> list[str]:
    fit = verified(fit)
    problem, mp = fit.problem, fit.problem.mp
    literals = as_written(fit, form, lambda c: Fraction(repr(_double(c))))
    doubles = as_written(fit, form, lambda c: Fraction(_double(c)))
    evidence = with_worst_errors(literals.evidence, [doubles])
    problem.check_max_error(
        evidence.max_error, "with doubles for constants", "give the degrees instead"
    )
    errors = {"absolute": evidence.max_abs, "relative": evidence.max_rel}
    figures = [f"{rounded_up(e)} {kind}" for kind, e in errors.items() if mp.isfinite(e)]
    added = double_error(fit, form)
    amount = f"about {rounded_up(added)} absolute" if mp.isfinite(added) else "an unbounded error"
    size = max(abs(fit.rational(x)) for x in problem.checkpoints(16))
    if added > max(fit.evidence.max_abs, NOTICEABLE * size):
        by = f"up to {rounded_up(added)}" if mp.isfinite(added) else "any amount"
        message = f"in double precision the {scheme} scheme errs by {by}; try another scheme"
        warnings.warn(message, Notice, stacklevel=5)
    ends = ", ".join(mp.nstr(end, 17) for end in problem.ends)
    note, exponent = gap_note(problem, evidence.zeros), overflow_exponent(fit, form)
    # Python reads an encoding from the first two lines, so the user's text comes after them.
    return [
        f"A rational approximant by decsim: {fit.method} method, {scheme} scheme.",
        f"Degrees {problem.num} over {problem.den}, in {problem.form} form.",
        *textwrap.wrap(f"Of {_comment_safe(problem.name)} on [{ends}].", 76),
        f"Largest error in exact arithmetic: {', '.join(figures) or 'unbounded'}.",
        f"That is the {fit.basis}, with each peak followed to its top.",
        *textwrap.wrap(note and f"The relative error does not hold {note}.", 76),
        f"Double precision adds {amount}, at worst.",
        *[f"Beyond |x| = 1e{exponent} it may overflow."] * (exponent is not None),
    ]


def _comment_safe(text: str) -> str:
    """Printable ASCII that cannot end a comment, open one, or form a trigraph."""
    text = " ".join(text.split()).encode("unicode_escape").decode()
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", text)


def _double(value: Fraction) -> float:
    if value and not 1e-307 < abs(value) < 1e308:
        raise DecsimError("a coefficient lies beyond the range of double precision")
    return float(value)


@dataclass(frozen=True)
class _Code:
    """An expression, which the three languages spell alike."""

    text: str
    rank: int = 2  # 0 for a sum, 1 for a product, 2 for an atom

    def _joined(self, sign: str, other: _Code, rank: int) -> _Code:
        left = self.text if self.rank >= rank else f"({self.text})"
        right = other.text if other.rank > rank else f"({other.text})"
        if rank == 0 and right.startswith("-"):  # Fortran allows no two operators in a row
            sign, right = "+" if sign == "-" else "-", right[1:]
        return _Code(f"{left} {sign} {right}", rank)

    def __add__(self, other: _Code) -> _Code:
        return self._joined("+", other, 0)

    def __sub__(self, other: _Code) -> _Code:
        return self._joined("-", other, 0)

    def __mul__(self, other: _Code) -> _Code:
        return self._joined("*", other, 1)

    def __truediv__(self, other: _Code) -> _Code:
        return self._joined("/", other, 1)


class _Statements(Arithmetic):
    """Arithmetic that writes down its steps."""

    def __init__(self, language: _Language) -> None:
        self.language = language
        self.steps: list[tuple[str, str]] = []

    def number(self, value: Fraction) -> _Code:
        return _Code(f"{_double(value)!r}{self.language.suffix}")

    def let(self, name: str, value: _Code) -> _Code:
        self.steps.append((name, value.text))
        return _Code(name)

    def ratio(self, top: _Code, bottom: _Code) -> _Code:
        return _Code(self.language.ratio.format(top.text, bottom.text), 0)

    def steps_towards(self, result: _Code) -> list[tuple[str, str]]:
        """The steps that the result depends on. Compilers would warn of the others."""
        read = set(re.findall(r"\w+", result.text))
        for name, text in reversed(self.steps):
            if name in read:
                read.update(re.findall(r"\w+", text))
        return [(name, text) for name, text in self.steps if name in read]
