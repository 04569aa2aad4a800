"""Making rational approximants, and measuring, proving and exporting them."""

from decsim.approx.autocorrection import autocorrect
from decsim.approx.certificate import certify
from decsim.approx.evaluation_forms import chebyshev, jacobi
from decsim.approx.fit import Fit, fit
from decsim.approx.fit_analysis import Study, study
from decsim.approx.orders import all_orders
from decsim.approx.problem import Problem
from decsim.approx.quality import examine
from decsim.approx.rational import Rational
from decsim.approx.rom import RomFile, rom_text
from decsim.approx.rounding import rounded
from decsim.approx.source_code import source
from decsim.approx.spline import Spline
from decsim.approx.time_limit import TimeLimitError

__all__ = [
    "Fit",
    "Problem",
    "Rational",
    "RomFile",
    "Spline",
    "Study",
    "TimeLimitError",
    "all_orders",
    "autocorrect",
    "certify",
    "chebyshev",
    "examine",
    "fit",
    "jacobi",
    "rom_text",
    "rounded",
    "source",
    "study",
]
