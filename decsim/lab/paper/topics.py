"""The topics: what the paper says on each, and how that is measured."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from decsim.computer import File
from decsim.errors import unknown
from decsim.lab.paper import appendix, approximations
from decsim.lab.paper.appendix import DEFAULT_COUNT, Computers
from decsim.lab.paper.claim_rules import Finding, Topic
from decsim.lab.sampling import Progress


class Experiment(NamedTuple):
    title: str
    method: str
    run: Callable[[Computers], Iterable[Finding]]


_CONSTANTS = (
    "Each printed fraction's error against that of a Remez fit, where §4 calls it the best. The "
    "gap is the largest relative one between the printed Jacobi constants and those that the "
    "fraction gives exactly; it must be below the function's printed error."
)

TOPICS = {
    "errors": Experiment(
        "Appendix §§3, 4: the errors of the algorithms",
        "The microcode on the printed intervals, with registers lengthened until rounding no "
        "longer counts. (1) is ordinary precision and (2) enhanced.",
        appendix.on_long_registers,
    ),
    "rounded": Experiment(
        "Appendix §§3, 4: those errors, after rounding",
        "Results as the machine gives them: by default, 10 digits for block (1) and 16 for (2). "
        "The paper names no word length.",
        appendix.as_rounded,
    ),
    "table1": Experiment(
        "Table 1: linear Padé–Chebyshev approximants",
        "Each row (m,n) is fitted again, and beside it the best approximant. atan (0,9) and (5,4) "
        "take 20 quadrature nodes, as the printed figures evidently did.",
        lambda _: approximations.table_1(),
    ),
    "table2": Experiment(
        "Table 2: nonlinear approximants to tan",
        "tan(pi*x/4) is fitted again from its Taylor polynomial of degree N.",
        lambda _: approximations.table_2(),
    ),
    "table3": Experiment(
        "Table 3: the constants of block (1)",
        _CONSTANTS,
        lambda _: approximations.constants("ordinary"),
    ),
    "table4": Experiment(
        "Table 4: the constants of block (2)",
        _CONSTANTS,
        lambda _: approximations.constants("enhanced"),
    ),
    "autocorrection": Experiment(
        "§§1, 10, 14: coefficients move, the error stays",
        "Each problem is solved twice: at ample digits and at 16 for §§1 and 10, and from two "
        "Taylor polynomials for §14. How far round-off moves a coefficient depends on the "
        "computer, and the paper's were an ICL 4-50 and an ES-1045.",
        lambda _: approximations.autocorrection(),
    ),
    "methods": Experiment(
        "§§9–17: the examples of each method",
        "Each example (m,n) is fitted again. The errors of §17 are taken as bounds, since the "
        "paper gives neither the quadrature nor the ends of its spline.",
        lambda _: approximations.methods(),
    ),
    "parallel": Experiment(
        "Appendix §7: parallel beats Horner's rule",
        "The paper gives no figure. Summator and multiplier must work at once in a call of sin, "
        "and the mean clocks of whole calls, parallel ÷ horner, must be below 1.",
        appendix.parallel,
    ),
    "jacobi": Experiment(
        "Appendix §7: Jacobi fractions suit software",
        "They are said to take the fewest operations. Those of a call of sin are counted from its "
        "clocks, and set beside the formula's. Ratios are jacobi ÷ horner. That they also save "
        "clocks is implied by the advice, and not stated.",
        appendix.jacobi,
    ),
    "jacobi-fixed": Experiment(
        "Appendix §7: they are faster in fixed point",
        "The paper gives no figure. Ratios are mean clocks of whole calls, jacobi-fixed ÷ jacobi.",
        appendix.jacobi_fixed,
    ),
    "floating": Experiment(
        "Appendix §2: the cost of floating point",
        "Mean clocks at 7 digits, floating ÷ fixed, both in microcode and on the same operands. "
        'The paper says "double" and "one decimal order", of a program for another machine.',
        appendix.floating_against_fixed,
    ),
    "tan": Experiment(
        "Appendix 4.4: its tan beats sin/cos",
        'Ratios are sin/cos ÷ tan on [-pi/4, pi/4]. "Essential advantages in accuracy and speed" '
        f"is taken to mean a factor of {appendix.ESSENTIAL} or more.",
        appendix.tangent,
    ),
}


def check(
    *topics: str,
    machine: File | None = None,
    settings: Mapping[str, object] | None = None,
    count: int = DEFAULT_COUNT,
    engine: str = "auto",
    progress: Progress = lambda done, total: None,
) -> list[Topic]:
    """Check the paper's claims on some topics, or on all. `progress` is called after each topic.

    `machine`, `settings` and `engine` are those of `Computer`.
    """
    names = list(dict.fromkeys(str(name).strip().lower() for name in topics or TOPICS))
    for name in names:
        if name not in TOPICS:
            raise unknown("topic", name, TOPICS)
    computers, found = Computers(machine, settings, count, engine), list[Topic]()
    progress(0, len(names))
    for name in names:
        title, method, run = TOPICS[name]
        found.append(Topic(name, title, method, tuple(run(computers))))
        progress(len(found), len(names))
    return found
