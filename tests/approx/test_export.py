import subprocess
import sys
from dataclasses import replace
from functools import cache
from itertools import product

import pytest

from decsim.approx import Rational, fit
from decsim.approx.output.source_code import SCHEMES, source
from decsim.errors import DecsimError, Notice
from decsim.functions.formula import Formula

POINTS = [0.0, 0.125, 0.625, 1.0]
CASES = [
    ("exp(x)", -1, 1, 2, 2, "general"),
    ("ln(2 + x)", -0.5, 3, 4, 2, "general"),
    ("exp(-x)", 0, 1, 1, 3, "general"),
    ("exp(x)", 0, 1, 3, 0, "general"),
    ("exp(x)", 0, 1, 0, 0, "general"),
    ("cos(x)", -1, 1, 2, 2, "general"),
    ("cos(x)", -1, 1, 2, 1, "even"),
    ("tan(x)", -1, 1, 2, 2, "odd"),
]
EVERY_LANGUAGE = pytest.mark.parametrize(
    "language",
    [
        "python",
        pytest.param("c", marks=pytest.mark.needs("gcc")),
        pytest.param("fortran", marks=pytest.mark.needs("gfortran")),
    ],
)


@cache
def fitted(function, low, high, num, den, form):
    return fit(function, low, high, num=num, den=den, form=form)


def run(language, texts, folder):
    """The values at POINTS of the functions f0, f1, … in `texts`."""
    calls = list(product(range(len(texts)), POINTS))
    if language == "python":
        path = folder / "main.py"
        path.write_text("".join(texts) + "".join(f"print(f{k}({x}))\n" for k, x in calls))
        command = [sys.executable, path]
    else:
        if language == "c":
            path, compiler = folder / "main.c", ["gcc", "-std=c99", "-Wno-unused-parameter"]
            prints = "".join(f'printf("%.17g\\n", f{k}({x}));\n' for k, x in calls)
            path.write_text(f"#include <stdio.h>\n{''.join(texts)}int main(void) {{{prints}}}\n")
        else:
            path = folder / "main.f90"
            compiler = ["gfortran", "-std=f2008", "-Wno-unused-dummy-argument"]
            prints = "".join(f"print *, f{k}({x}d0)\n" for k, x in calls)
            path.write_text(f"program main\n{prints}contains\n{''.join(texts)}end program\n")
        command = [folder / "main"]
        subprocess.run([*compiler, "-Wall", "-Werror", path, "-o", *command], check=True)
    return [float(word) for word in subprocess.check_output(command, text=True).split()]


@EVERY_LANGUAGE
@pytest.mark.slow
def test_every_scheme_gives_the_approximants_values(language, tmp_path):
    jobs = list(product((fitted(*case) for case in CASES), SCHEMES))
    texts = [source(each, language, scheme, f"f{k}") for k, (each, scheme) in enumerate(jobs)]
    wanted = [float(each.rational(x)) for each, _ in jobs for x in POINTS]
    assert run(language, texts, tmp_path) == pytest.approx(wanted, rel=1e-12, abs=1e-14)


@EVERY_LANGUAGE
def test_a_users_text_stays_in_the_comment(language, tmp_path):
    plain, formula = fitted(*CASES[0]), Formula("exp(x)")
    formula.text = "coding: hex */ π /* ??/\nstop {0} " + "long" * 60 + "\\"
    text = source(
        replace(plain, problem=replace(plain.problem, function=formula)), language, name="f0"
    )
    assert "coding: hex" in text
    assert run(language, [text], tmp_path) == pytest.approx([plain.rational(x) for x in POINTS])


@pytest.mark.parametrize("name", ["", "2x", "f(x)", "lambda", "double", "P", "é", "f\n", "f" * 64])
def test_a_name_must_be_one_in_every_language(name):
    with pytest.raises(DecsimError, match="name"):
        source(fitted(*CASES[0]), "c", name=name)


@pytest.mark.parametrize(("language", "name"), [("c", "erf"), ("c", "j0f"), ("fortran", "Gamma")])
def test_a_name_must_not_be_one_of_the_compilers_functions(language, name):
    with pytest.raises(DecsimError, match=f"standard .* function.*my_{name}"):
        source(fitted(*CASES[0]), language, name=name)
    assert f"def {name}(x)" in source(fitted(*CASES[0]), "python", name=name)


def with_coefficients(numerator, denominator):
    plain = fitted(*CASES[0])
    sides = ([plain.problem.mp.mpf(c) for c in side] for side in (numerator, denominator))
    return replace(plain, rational=Rational(*sides))


def test_a_scheme_that_cancels_gives_notice():
    with pytest.warns(Notice, match="the jacobi scheme errs by"):
        source(with_coefficients([1, 1], [1, "1e-20"]), "c", "jacobi")


def test_a_coefficient_must_fit_a_double():
    with pytest.raises(DecsimError, match="beyond the range"):
        source(with_coefficients([1, "1e400"], [1]), "c")
