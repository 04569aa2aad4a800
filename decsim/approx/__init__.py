"""The coefficient workshop: rational approximants, each with the evidence of its quality."""

from decsim.approx.evidence import Evidence, Extremum, examine
from decsim.approx.fit import Fit, fit
from decsim.approx.problem import Problem
from decsim.approx.rational import Rational

__all__ = ["Evidence", "Extremum", "Fit", "Problem", "Rational", "examine", "fit"]
