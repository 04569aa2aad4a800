"""Compilations that take a fraction of a second: a small firmware, and small samples."""

import pytest

import decsim
from decsim.compiler import arguments, routes
from decsim.compiler.task import Candidate, NotApplicable


@pytest.fixture(scope="session")
def bare(tmp_path_factory):
    """A computer of 8 + 4 digits that has the arithmetic alone, and so is translated quickly."""
    directory = tmp_path_factory.mktemp("firmware") / "bare"
    directory.mkdir()
    (directory / "main.uasm").write_text('.guard 4\n.include "arithmetic/arithmetic.uasm"\n')
    return decsim.Computer(firmware=directory, settings={"digits": 8, "emax": 20})


@pytest.fixture
def small_samples(monkeypatch):
    for name in ("UNIFORM", "BY_DECADES", "MODERATE", "BY_PIECES", "_MOST_EDGES"):
        monkeypatch.setattr(arguments, name, 300)


@pytest.fixture
def given_routes(monkeypatch, small_samples):
    """Replace each route by a body written in the test, or by the error that it raises."""

    def give(seams=(), **bodies):
        if "composition" in bodies:  # which no rewriting improves
            bodies.setdefault("rewriting", bodies["composition"])

        def build(route, task):
            body = bodies.get(route, NotApplicable("it is not given"))
            if isinstance(body, Exception):
                raise body
            own = tuple(seams) if route == "approximation" else ()
            lines = tuple(f"        {line}" for line in body.split("; "))
            return Candidate(route, "As given.", lines, task.low, task.high, seams=own)

        monkeypatch.setattr(routes, "build", build)

    return give
