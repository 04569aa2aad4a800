"""A check of the search for the largest error, by a proof: no sampling rules out a narrow peak."""

import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from decsim.approx.balls import to_ball
from decsim.approx.certificate import Certificate, attempt_proof
from decsim.approx.evidence import examine
from decsim.approx.fit import Fit
from decsim.errors import DecsimError, Notice

QUICK = 1.5  # seconds for each kind of error


def checked(fit: Fit, proofs: Iterable[Certificate] = ()) -> Fit:
    """The fit, with evidence that includes any peak that the `proofs` or quick ones come upon.

    Such a peak is the function's own. It is noted in the problem's survey, where every later
    examination finds it, so the quick proofs are made only once for a problem.
    """
    problem, survey = fit.problem, fit.problem.survey
    if fit.evidence.poles:
        return fit
    found = list(proofs)
    if not survey.checked:
        survey.checked = True
        for error in dict.fromkeys((problem.error, "absolute", "relative")):
            if problem.mp.isfinite(fit.evidence.largest(error)):
                with suppress(DecsimError):
                    found.append(attempt_proof(fit, error, QUICK))
    missed = [proof for proof in found if proof.attained > fit.evidence.largest(proof.error)]
    low, high = problem.span
    for proof in missed:
        x = to_ball(proof.place)
        survey.narrow_peaks.append(x if low <= proof.place <= high else x.neg(exact=True))
    if not survey.narrow_peaks:
        return fit
    evidence = examine(problem, fit.rational, fit.evidence.cond)
    for proof in missed:
        if proof.attained > evidence.largest(proof.error) and not low <= proof.place <= high:
            raise DecsimError(
                f"{problem.name} is not {problem.form} near x = {float(proof.place):.10g}; "
                "use the general form"
            )
    if missed:
        warnings.warn(
            f"the proof found a peak near x = {float(missed[0].place):.7g} that the search "
            "missed; the errors given include it, but R was not fitted to it",
            Notice,
            stacklevel=3,
        )
    return replace(fit, evidence=evidence)
