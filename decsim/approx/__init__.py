"""Making rational approximants, and measuring, proving and exporting them."""

from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.quality import examine
from decsim.approx.analysis.rational import Rational
from decsim.approx.analysis.spline import Spline
from decsim.approx.autocorrection import autocorrect
from decsim.approx.certificates.certificate import certify
from decsim.approx.fit import Fit, fit
from decsim.approx.fit_analysis import Study, study
from decsim.approx.orders import all_orders
from decsim.approx.output.evaluation_forms import chebyshev, jacobi
from decsim.approx.output.rom import RomFile, rom_text
from decsim.approx.output.rounding import rounded
from decsim.approx.output.source_code import source
from decsim.host.time_limit import TimeLimitError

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
