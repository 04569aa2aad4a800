"""Functions that no shipped firmware has. Only formulas call them."""

from functools import partial
from math import inf
from operator import methodcaller

from decsim.functions import exact, flint_functions
from decsim.functions.catalogue.builders import by_identity, library, named
from decsim.functions.record import ORDER_BITS, SPECIAL_BITS, Function

_special = partial(named, formula_only=True)
_derived = partial(by_identity, formula_only=True)


def _bessel(kind: str) -> Function:
    form = flint_functions.bessel(kind)
    return _special(f"bessel{kind}", arity=2, flint=form, max_bits=(ORDER_BITS, SPECIAL_BITS))


RECORDS = (
    _derived("cot", lambda x: x.cos() / x.sin(), symbolic=exact.cotangent),
    _derived(
        "sec", lambda x: 1 / x.cos(), symbolic=partial(exact.reciprocal_circular, exact.COSINES)
    ),
    _derived(
        "csc", lambda x: 1 / x.sin(), symbolic=partial(exact.reciprocal_circular, exact.SINES)
    ),
    _derived("sinc", lambda x: x.sin() / x, symbolic=exact.sinc),
    _derived("coth", lambda x: 1 + 2 / ((2 * x).exp() - 1)),
    _derived("sech", lambda x: 2 / (x.exp() + (-x).exp())),
    _derived("csch", lambda x: 2 / (x.exp() - (-x).exp())),
    *map(_special, ("erf", "erfc", "erfi", "rgamma", "ei", "si", "ci", "li", "lambertw")),
    _special(
        "sinpi", flint=methodcaller("sin_pi"), symbolic=partial(exact.half_turns, exact.SINES)
    ),
    _special(
        "cospi", flint=methodcaller("cos_pi"), symbolic=partial(exact.half_turns, exact.COSINES)
    ),
    *map(_bessel, "jyik"),
    _special("gamma", pole=lambda x: x <= 0 and x == int(x)),
    _special("digamma", flint=flint_functions.digamma, pole=lambda x: x <= 0 and x == int(x)),
    _special("loggamma", flint=methodcaller("lgamma")),
    _special("erfinv", flint=flint_functions.erfinv),
    _special("zeta", flint=flint_functions.zeta, max_bits=(ORDER_BITS,)),
    _special("airyai", flint=methodcaller("airy_ai")),
    _special("airybi", flint=methodcaller("airy_bi")),
    _special("fresnels", flint=methodcaller("fresnel_s")),
    _special("fresnelc", flint=methodcaller("fresnel_c")),
    _special("ellipk", at_point=flint_functions.elliptic("elliptic_k")),
    _special("ellipe", at_point=flint_functions.elliptic("elliptic_e")),
    _special(
        "abs",
        mpmath=library("fabs"),
        flint=flint_functions.absolute,
        max_bits=(inf,),
        symbolic=lambda x: exact.Exact(abs(x.ratio), x.pi),
    ),
)
