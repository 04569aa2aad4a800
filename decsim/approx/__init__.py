"""The coefficient workshop: rational approximants, each with the evidence of its quality."""

from decsim.approx.autocorrection import autocorrect
from decsim.approx.certificate import certify
from decsim.approx.evidence import examine
from decsim.approx.export import source
from decsim.approx.fit import Fit, fit
from decsim.approx.forms import chebyshev, jacobi
from decsim.approx.problem import Problem
from decsim.approx.rational import Rational
from decsim.approx.rom import rom_text
from decsim.approx.rounding import rounded
from decsim.approx.spline import Spline

__all__ = [
    "Fit",
    "Problem",
    "Rational",
    "Spline",
    "autocorrect",
    "certify",
    "chebyshev",
    "examine",
    "fit",
    "jacobi",
    "rom_text",
    "rounded",
    "source",
]
