import decimal
import json
import random
import re
from decimal import Decimal
from pathlib import Path

import mpmath
import pytest

from decsim.computer import Computer
from decsim.errors import DecsimError, Notice
from decsim.library.calls import calculate
from decsim.views.run import call_json, call_json_line
from decsim.views.serialize import to_json

NAMES = {"+": "add", "-": "sub", "*": "mul", "/": "div"}
METHODS = {"add": "add", "sub": "subtract", "mul": "multiply", "div": "divide", "sqrt": "sqrt"}


def random_formula(rng, context, depth, steps):
    """A formula's text and its value by `decimal`, whose calls are added to `steps`."""
    if not depth or (steps and rng.random() < 0.2):
        figures = rng.randrange(1, 10 ** rng.randint(1, context.prec + 2))
        text = f"{rng.choice(['', '-'])}{figures}e{rng.randint(-3, 3) - len(str(figures))}"
        return text, context.plus(Decimal(text))
    left, x = random_formula(rng, context, depth - 1, steps)
    if x > 0 and context.rounding == decimal.ROUND_HALF_EVEN and rng.random() < 0.3:
        text, function, args = f"sqrt({left})", "sqrt", (x,)  # decimal's root has no other mode
    else:
        right, y = random_formula(rng, context, depth - 1, steps)
        sign = rng.choice("+-*/" if y else "+-*")
        text, function, args = f"({left} {sign} {right})", NAMES[sign], (x, y)
    steps.append((function, args, getattr(context, METHODS[function])(*args)))
    return text, steps[-1][2]


@pytest.mark.filterwarnings("ignore::decsim.errors.Notice")
@pytest.mark.parametrize("seed", range(6))
def test_random_formulas_equal_decimals_step_by_step(decsim, seed):
    rng = random.Random(seed)
    digits = (7, 34)[seed] if seed < 2 else rng.randint(8, 33)
    mode = rng.choice(["floor", "up", "half-up"]) if seed > 3 else "half-even"
    context = decimal.Context(digits, f"ROUND_{mode.upper().replace('-', '_')}")
    computer = Computer(settings={"digits": digits, "rounding": mode}, engine="reference")
    cases = [(steps := [], *random_formula(rng, context, 3, steps)) for _ in range(6)]
    Path("lines").write_text("\n".join(text for _, text, _ in cases))
    options = f"--json --set digits={digits} --set rounding={mode} --engine reference"
    lines = decsim(f"run --batch lines {options}").out.splitlines()
    assert decsim(f"run '{cases[0][1]}' {options}").out.splitlines() == lines[:1]
    for (steps, text, value), line in zip(cases, lines, strict=True):
        done = calculate(computer, text)
        assert [(step.function, step.args, step.value) for step in done.steps] == steps
        singles = [computer.call(function, *args) for function, args, _ in steps]
        assert list(done.steps) == singles
        report = json.loads(line)
        assert report.pop("results") == [report["result"]]
        assert done.value == Decimal(report.pop("result")) == value
        assert done.cycles == sum(single.cycles for single in singles)
        assert report == {
            "expression": text,
            "flags": sorted({flag for single in singles for flag in single.flags}),
            "cycles": done.cycles,
            "microinstructions": sum(single.microinstructions for single in singles),
            "steps": [call_json(step) for step in done.steps],
        }


@pytest.mark.parametrize(
    ("words", "result", "functions"),
    [
        ("1 / 3", "0.3333333333", "div"),
        ("-2^2 --firmware precise", "-4", "pow sub"),
        ("'-sqrt(4)' + 1", "-1", "sqrt sub add"),
        ("'- 2 × 3'", "-6", "mul"),
        ("'-pi*2'", "-6.283185308", "mul"),
        ("sqrt '(4)' - 1_000", "-998", "sqrt sub"),
        ("'sin(30) + asin(1)' --angle deg --firmware precise", "90.5", "sin asin add"),
        ("2^-5 --firmware cordic", "0.03125", "mul mul mul div"),
        ("2.5", "2.5", ""),
    ],
)
def test_spellings(decsim, words, result, functions):
    status, out, _ = decsim(f"run {words} --json")
    report = json.loads(out)
    assert (status, report["result"]) == (0, result)
    assert [step["function"] for step in report["steps"]] == functions.split()


def test_a_quoted_call_is_a_call(decsim):
    assert decsim("run 'div 1 3'") == decsim("run div 1 3")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("'1 + sinn(1)'", "column 5"),
        ("'2 pi'", "write * to multiply"),
        ("'sqrt(1, 2)'", "sqrt takes 1 argument, not 2"),
        ("y + 1", "unknown name 'y'"),
        ("sin ans", "no result yet"),
        ("sin 1 + 2", "write sin(...)"),
        ("'sin = 2'", "is a function"),
        ("2^0.5 --firmware cordic", "--firmware"),
        ("'1 < 2'", "not part of a formula"),
        ("1+2 --reference x", "--reference is for a call"),
    ],
)
def test_a_wrong_formula_runs_nothing(decsim, words, cause):
    status, out, err = decsim(f"run {words}")
    assert (status, out) == (2, "")
    assert cause in err


def test_a_flag_without_a_result_stops_a_formula_and_names_the_step(decsim):
    named = "step 2, 1/(2 - 2), has no result: divide-by-zero"
    status, out, _ = decsim("run '1/(2 - 2) + 5'")
    assert (status, named in out, "true    undefined" in out) == (1, True, True)
    status, out, err = decsim("run '1/(2 - 2) + 5' --json")
    report = json.loads(out)
    assert (status, report["result"], len(report["steps"]), named in err) == (1, None, 2, True)


def test_a_batch_keeps_names_and_the_last_result(decsim):
    lines = ["add 1 2", "X = ans * 2", "y = sqrt 16", "mul x y", "z = 1/0", "y + x", "sqrt y+5"]
    Path("lines").write_text("\n".join(lines))
    status, out, _ = decsim("run --batch lines --json")
    results = [json.loads(line)["result"] for line in out.splitlines()]
    assert (status, results) == (0, ["3", "6", "4", "24", None, "10", "3"])


def test_a_long_batch_gives_what_its_lines_give_singly(decsim):
    lines = [f"div {n}.50 {n % 7}" for n in range(130)] + ["div 0.123456789012 1", "ans * 2"]
    lines += ["mul 2 3", "mul 1e999 1", "sqrt 1 2", "ans"]
    runs = []
    for comment in ("", " # a line with a comment is run by itself"):
        Path("lines").write_text("".join(f"{line}{comment}\n" for line in lines))
        runs.append(decsim("run --batch lines --json"))
    assert runs[0] == runs[1]
    answers = [json.loads(line) for line in runs[0].out.splitlines()]
    assert [each.get("result") for each in answers[-5:]] == ["0.246913578", "6", None, None, None]


@pytest.mark.parametrize("call", [("div", "1", "0"), ("div", "-2e-30", "3"), ("sqrt", "4")])
def test_the_quick_json_is_the_usual_one(call):
    result = Computer().call(*call)
    assert call_json_line(result) == to_json(call_json(result))


def test_the_error_so_far_is_against_the_exact_formula():
    done = calculate(Computer(firmware="precise"), "(1 - cos(x)) / (x*x) - pi", x="0.001")
    verdict = done.judge()
    with mpmath.workdps(60):
        x = mpmath.mpf("0.001")
        gap = 1 - mpmath.cos(x)
        trues = [mpmath.cos(x), gap, x * x, gap / x**2, gap / x**2 - mpmath.pi]
        for found, true in zip(verdict.steps, trues, strict=True):
            assert abs(mpmath.mpf(str(found.true)) / true - 1) < 1e-30
    assert verdict.steps[0].ulp < 0.5 < 100 < verdict.steps[1].ulp
    assert verdict.total.true == verdict.steps[-1].true


@pytest.mark.parametrize(
    ("formula", "angle", "true"),
    [("sin(pi)", "rad", 0), ("asin(sin(30)) + cmp(1, 2)", "deg", 29), ("2*sin(30deg)", "rad", 1)],
)
@pytest.mark.filterwarnings("ignore::decsim.errors.Notice")
def test_exact_values_stay_exact(formula, angle, true):
    total = calculate(Computer(angle=angle), formula).judge().total
    assert (total.true, total.decided) == (true, True)


def test_a_long_number_is_rounded_with_a_notice_and_judged_as_written():
    with pytest.warns(Notice, match="1.00000000001 was rounded"):
        done = calculate(Computer(), "1.00000000001 - 1")
    assert (done.value, done.judge().total.true) == (0, Decimal("1e-11"))


def test_a_float_is_refused():
    with pytest.raises(DecsimError, match="float"):
        calculate(Computer(), "x + 1", x=0.1)


def test_users_entries_are_functions(decsim):
    body = " fmul X, X, X\n goto round\n"
    Path("my.uasm").write_text(f'.entry square(X)\n.computes "x^2"\n{body}.entry bare(X)\n{body}')
    assert "result  4\n  true    4\n" in decsim("run 'square(3) - 5' --load my.uasm").out
    out = decsim("run 'bare(3) - 5' --load my.uasm").out
    assert re.search(r"sub 9 5 .* unknown", out) and "true" not in out


@pytest.mark.parametrize(
    ("words", "noted"),
    [
        ("pow 2 3", True),
        ("2^3", True),
        ("pow 2 3 --firmware precise", False),
        ("'1/3 - 0.3333'", False),  # a cancellation is not the paper's doing
    ],
)
def test_the_papers_accuracy_is_explained(decsim, words, noted):
    err = decsim(f"run {words}").err
    assert ("paper's accuracy; --firmware precise" in err, err.count("\n")) == (noted, noted)
