from fractions import Fraction

from decsim.approx import Fit, Problem, Rational
from decsim.approx.output.evaluation_forms import Chebyshev, chebyshev, jacobi
from decsim.coefficients.forms import Jacobi


def given(numerator, denominator, interval=(-1, 1), form="general"):
    problem = Problem(abs, interval, len(numerator) - 1, len(denominator) - 1, form)
    sides = (map(problem.mp.mpf, side) for side in (numerator, denominator))
    return Fit(problem, "", {}, Rational(*sides, form), None)


def test_chebyshevs_polynomials_are_the_basis():
    assert chebyshev(given([0, -3, 0, 4], [1, 0, 2])) == Chebyshev(
        (0, 0, 0, 0.5), (1, 0, 0.5), 0, 1
    )


def test_the_even_form_has_the_even_polynomials():
    # T₄(x/2) = x⁴/2 − 2x² + 1
    assert chebyshev(given([1, -2, 0.5], [1], (-2, 2), "even")) == Chebyshev((0, 0, 1), (1,), 2, 2)


def test_the_jacobi_fraction_of_pades_exponential():
    # (12 + 6x + x²)/(12 − 6x + x²) = 1 + 12/(x − 6 + 12/x)
    assert jacobi(given([12, 6, 1], [12, -6, 1])) == Jacobi((1,), ((12, (-6, 1)), (12, (0, 1))))


def test_unequal_degrees_give_longer_partial_denominators():
    assert jacobi(given([1], [2, 0, 4])) == Jacobi((0,), ((0.25, (Fraction(1, 2), 0, 1)),))
    assert jacobi(given([0, 0, 1], [2, 1])) == Jacobi((-2, 1), ((4, (2, 1)),))
