"""The composition route: values, flags, registers and clocks of the routines that it writes."""

import random
import tomllib
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath
import pytest

from decsim import Computer
from decsim.compiler.composition import compose
from decsim.compiler.task import NotApplicable, Task
from decsim.functions.formula import Formula
from decsim.machine import core
from decsim.machine.isa import NO_RESULT, Status

TABLE_4 = Path(__file__).parents[2] / "coeffs" / "paper-enhanced.toml"
mp = mpmath.MPContext()
mp.dps = 60


@cache
def machine(firmware="precise", precision="ordinary", angle="rad", **settings):
    return Computer(
        firmware=firmware, precision=precision, angle=angle, settings=settings, engine="reference"
    )


def task(computer, text, low=None, high=None, name="g", **options):
    formula = Formula(text, ("x", "y") if "y" in text.replace("hypot", "") else ("x",))
    ends = (None if end is None else Decimal(end) for end in (low, high))
    return Task(formula, name, computer, 0.51, *ends, **options)


def source(name, task, **options):
    """The entry `name`, and `raw_name`, which does not round."""
    two = len(task.formula.variables) == 2
    operands, second = ("X, Y", "move H, Y | ") if two else ("X", "")
    lines = [f".entry {name}({operands})", f"{second}call f_{name}", "goto round"]
    lines += [f".entry raw_{name}({operands})", f"{second}call f_{name}", "return", f"f_{name}:"]
    return "\n".join([*lines, *compose(task, **options).body, ""])


def loaded(computer, tmp_path, texts):
    path = tmp_path / "composed.uasm"
    path.write_text("".join(texts), encoding="utf-8")
    return computer.replace(load=path)


def with_formulas(computer, tmp_path, formulas):
    """A function that calls a formula, given by its text, on the computer."""
    names = {text: f"g{k}" for k, text in enumerate(dict.fromkeys(formulas))}
    texts = [source(name, task(computer, text)) for text, name in names.items()]
    result = loaded(computer, tmp_path, texts)
    assert not result.warnings
    return lambda text, *args: result.call(names[text], *args)


def ulps(value, true, digits):
    return abs(mp.mpf(str(value)) - true) / mp.mpf(10) ** (
        mp.floor(mp.log10(abs(true))) + 1 - digits
    )


def operations(candidate):
    """The code of a body, a line for each word, without comments and columns."""
    return [" ".join(line.partition(";")[0].split()) for line in candidate.body]


# The formula, the arguments, the result or None, and the flags. All were worked out by hand.
CASES = [
    ("x*y", "3 4", "12", ""),
    ("sqrt(x^2 + y^2)", "3 -4", "5", ""),
    ("hypot(x, 12)", "5", "13", ""),
    ("x*y/(x + y)", "3 6", "2", ""),
    ("x*(2/3)", "4.5", "3", ""),
    ("x*(2/3)", "1", "0.6666666667", "inexact"),
    ("x/(3/7)", "-3", "-7", ""),
    ("x/8 - x/1000 + 2*x", "1", "2.124", ""),
    ("-abs(x)*100 + abs(-y)", "-2 -3", "-197", ""),
    ("(x - y)/(y - x) + 1 + 2", "1 5", "2", ""),
    ("pi", "1", "3.141592654", "inexact"),
    ("x + sqrt(16) + gamma(4) + sin(pi)", "1", "11", ""),
    ("x*erf(1)", "1", "0.8427007929", "inexact"),
    ("x*(1 + 1e-30)", "1", "1", "inexact"),
    ("x*(1 + exp(-1000))", "1", "1", "inexact"),
    ("pi*x + y", "0 2", "2", ""),
    ("pi*x + y", "1 0", "3.141592654", "inexact"),
    ("x*cos(x + 1) + 2", "0", "2", ""),
    ("y", "1 2", "2", ""),
    ("0*x", "7", "0", ""),
    ("x/y", "1 0", None, "divide-by-zero"),
    ("x/y", "0 0", None, "invalid"),
    ("0/x", "0", None, "invalid"),
    ("sqrt(-x)", "0", "0", ""),
    ("sqrt(-x)", "1", None, "invalid"),
    ("sqrt(x)^0", "-1", None, "invalid"),
    ("x^0", "0", "1", ""),
    ("(-x)^13", "2", "-8192", ""),
    (" + ".join(f"x^{k}" for k in range(30, 0, -1)), "2", "2147483646", ""),  # 2^31 − 2
    ("x^-2", "-4", "0.0625", ""),
    ("x^-2", "0", None, "divide-by-zero"),
    ("x^2.5", "4", "32", ""),
    ("x^-1.5", "4", "0.125", ""),
    ("x^0.3", "-1", None, "invalid"),
    ("x^0.3", "0", "0", ""),
    ("x^y", "-2 3", "-8", ""),
    ("x^y", "-2 -2", "0.25", ""),
    ("x^y", "-2 0.5", None, "invalid"),
    ("x^y", "0 0", "1", ""),
    ("x^y", "0 2", "0", ""),
    ("x^y", "0 -2", None, "divide-by-zero"),
    ("y^x", "3 2", "8", ""),
    ("2^x + 10^x + (-3)^x", "3", "981", ""),
    ("e^x", "1", "2.718281828", "inexact"),
    ("log(x)", "0", None, "divide-by-zero"),
    ("x^1000", "1e50", None, "overflow"),
    ("x^1000", "1e-50", "0", "inexact underflow"),
    ("x^1024", "1e64", None, "overflow"),  # its exponent is 2^16, which would wrap round to 0
    ("x^1024/(x^1024 + 1)", "1e64", "1", "inexact precision-loss"),
    ("x^1024 + 1", "0", "1", ""),
    ("exp(x)/exp(x - 1)", "1e5", "1", "inexact precision-loss"),  # not e, and flagged
]


def test_results_and_flags(tmp_path):
    call = with_formulas(machine(), tmp_path, [case[0] for case in CASES])
    for text, args, value, flags in CASES:
        result = call(text, *args.split())
        expected = value and Decimal(value), set(flags.split())
        assert (result.value, result.flags) == expected, (text, args)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("firmware", "angle"), [("precise", "deg"), ("paper", "rad"), ("cordic", "deg")]
)
def test_functions_are_in_radians_and_identities_stand_in(firmware, angle, tmp_path):
    x = mp.mpf("0.7")
    names = "sin cos tan asin acos atan sec csc cot sinh cosh tanh coth sech csch asinh atanh"
    true = {f"{name}(x)": getattr(mp, name)(x) for name in names.split()}
    true |= {f"{name}(x)": getattr(mp, name)(x) for name in ("expm1", "log1p", "sinpi", "cospi")}
    true |= {"log2(x)": mp.log(x, 2), "acosh(1 + x)": mp.acosh(1 + x), "3^x": 3**x, "2^x": 2**x}
    call = with_formulas(machine(firmware, angle=angle), tmp_path, true)
    for text, value in true.items():
        assert abs(mp.mpf(str(call(text, "0.7").value)) / value - 1) < 1e-7, text


def test_equal_terms_are_shared_and_the_short_factor_is_second():
    code = operations(compose(task(machine(), "(x*y + 1)/(1 + y*x) + sqrt(x)*0.3", 1, 2)))
    products = [line for line in code if line.startswith(("fmul ", "fmul.start"))]
    assert len(products) == 2 and sum(line.endswith(", 0.3") for line in products) == 1
    assert sum(line.startswith("fadd") for line in code) == 2
    long_second = operations(compose(task(machine(), "x*0.98989898989898", 1, 2)))
    assert "fmul X, c1, X" in long_second


def test_a_division_by_a_constant_is_a_product_only_if_nothing_is_lost():
    def divides(text, computer):
        return any("fdiv" in line for line in compose(task(computer, text, 1, 2)).body)

    quick = machine(multiplier="array")
    assert [divides(f"x/{c}", quick) for c in ("4", "pi", "3")] == [False, False, True]
    assert divides("x/pi", machine(divider="digit"))


def test_tests_are_left_out_where_the_interval_allows():
    def tests(*interval):
        body = compose(task(machine(), "sqrt(1 - x^2)/(2 + x)", *interval)).body
        return [word for word in ("fail_invalid if b0", "fail_pole") if word in "".join(body)]

    assert (tests(-1, 1), tests(-1.5, 1)) == ([], ["fail_invalid if b0"])
    assert tests(-2, 1) == ["fail_invalid if b0", "fail_pole"]


def test_the_users_registers_serve_only_across_calls():
    formulas = "sqrt(x^2 + y^2)/(1 + x*y)", "exp(-x^2/2)/3", "x*sin(x)", "x*sin(x) + exp(y)"
    clobbers = [compose(task(machine(), text)).clobbers for text in formulas]
    assert clobbers == [(), (), ("r11",), ("r11", "r12")]


def test_a_loaded_routine_is_called_and_its_registers_are_avoided(tmp_path):
    text = "f_erf: move r11, X | eset i6, 1 | call .twice\n return\n.twice: set r12.s, true\n"
    text += " fadd X, r11, r11\n return\n"
    computer = loaded(machine("paper"), tmp_path, [text])
    wanted = task(computer, "erf(x) + x")
    assert compose(wanted).clobbers == ("r11", "r12", "r13", "i6")
    assert loaded(computer, tmp_path, [text, source("g", wanted)]).call("g", 5).value == 15


def both_ways(terms):
    """A formula that needs all the terms at once: its two halves use them in opposite orders."""
    return " + ".join(f"({'*'.join(each)})" for each in (terms, terms[::-1]))


@pytest.mark.parametrize(
    "terms", [[f"sin(x + {k})" for k in range(7)], [f"(x + {k})" for k in range(13)]]
)
def test_what_the_registers_cannot_hold_goes_to_the_store(tmp_path, terms):
    wanted = task(machine(), both_ways(terms))
    text = f".state {', '.join(compose(wanted).state)}\n{source('g', wanted)}"
    found = loaded(machine(), tmp_path, [text]).call("g", "0.5").value
    assert ulps(found, wanted.formula(mp.mpf("0.5")), 10) <= 0.51


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("erf(x)", {}, "no routine f_erf; compile erf by itself"),
        ("2*exp(x)", {"name": "exp"}, "would hide; choose another name"),
        ("x + ln(-1)", {}, r"ln\(-1\) has no real value"),
        ("x/(1 - 1)", {}, "the divisor 0 is always zero"),
        ("sqrt(-1 - x^2)", {}, "negative throughout"),
        ("x*1e9000", {}, r"beyond 10\^±8000"),
        ("3*x + 7", {"max_constants": 1}, "2 constants, and at most 1"),
    ],
)
def test_a_refusal_gives_its_cause(text, options, message):
    with pytest.raises(NotApplicable, match=message):
        compose(task(machine(), text, **options))


def block_clocks(computer, tmp_path, samples):
    """For each of Table 4's approximants: the clocks of (2′) as compiled, and as handwritten."""
    tables = tomllib.loads(TABLE_4.read_text("utf-8"))["approximant"]
    texts = []
    for table in tables:
        name, (a, b, c, d), (α, β, γ, _) = table["name"], table["numerator"], table["denominator"]
        text = f"x*({a} + x^2*({b} + x^2*({c} + {d}*x^2)))/({α} + x^2*({β} + x^2*({γ} + x^2)))"
        texts.append(source(name + "_text", task(computer, text)))
        texts.append(f".entry {name}_block(X)\n move Y, X | eset K, .table | call block\n")
        texts.append(f' move X, P | return\n.table: coefficients "{name}"\n')
    both, rng = loaded(computer, tmp_path, texts), random.Random(4)
    args = [f"0.{rng.randrange(10**15, 4 * 10**15)}" for _ in range(samples)]
    clocks = {}
    for name in (table["name"] for table in tables):
        runs = [[both.call(f, x) for x in args] for f in (f"raw_{name}_text", f"{name}_block")]
        assert all(abs(p.value / q.value - 1) < 1e-16 for p, q in zip(*runs, strict=True))
        clocks[name] = [Fraction(sum(run.cycles for run in each), samples) for each in runs]
    return clocks


@pytest.mark.slow
@pytest.mark.parametrize("multiplier", ["shift-add", "digit"])
def test_the_papers_block_as_text_is_as_quick_as_the_handwritten_one(multiplier, tmp_path):
    computer = machine("paper", "enhanced", multiplier=multiplier)
    for name, (compiled, by_hand) in block_clocks(computer, tmp_path, 6).items():
        assert compiled <= 1.05 * by_hand, name


@pytest.mark.slow
def test_a_formula_of_two_variables_is_within_the_limit(tmp_path):
    computer, rng = machine(digits=12), random.Random(12)
    text = source("g", task(computer, "sqrt(x^2 + y^2)/(1 + x*y)", "0.1", "10"))
    compiled = loaded(computer, tmp_path, [text])
    args = [[f"{10 ** rng.uniform(-1, 1):.12g}" for _ in "xy"] for _ in range(40)]
    for pair in [*args, ("0.1", "0.1"), ("0.1", "10"), ("10", "10")]:
        x, y = map(mp.mpf, pair)
        assert ulps(compiled.call("g", *pair).value, mp.hypot(x, y) / (1 + x * y), 12) <= 0.51


def random_formula(rng, size):
    """A formula in x and y, in which terms come back."""
    terms = ["x", "y", "x", "y"]
    numbers = "2", "0.1", "7", "pi", "(2/3)", "(-1.25)", "0.7853981633974483"
    binary = *["({}*{})"] * 5, *["({} + {})", "({} - {})", "({}/{})"] * 2, "(abs({})^{})"
    unary = "sqrt({})", "sqrt(abs({}))", "(-{})", "({}^2)", "({}^-3)", "atan({})", "exp(sin({}))"
    while len(terms) < size:
        a, b = rng.choice(terms[-3:]), rng.choice(terms if rng.random() < 0.7 else numbers)
        form = rng.choice(binary if rng.random() < 0.8 else unary)
        terms.append(form.format(a, b) if form in unary else form.format(*rng.sample([a, b], 2)))
    text = f"{terms[-1]}*{terms[-2]} + {terms[-3]}/(y + 3)"
    return text if len(text) < 330 else random_formula(rng, size)


def final_state(computer, entry, args):
    """The flags; and unless they say that there is no result, all of X, and `sticky`."""
    state = computer.begin(*computer.prepare(entry, args))
    outcome = core.run(computer.image, state, computer.max_cycles)
    kept = outcome.results, state.registers.bits[Status.STICKY]
    return outcome.flags, None if outcome.flags & NO_RESULT else kept, outcome.cycles


@pytest.mark.parametrize(
    ("count", "settings"),
    [
        (20, {}),
        (10, {"multiplier": "digit", "divider": "digit"}),
        (100, {"multiplier": "signed"}),
    ],
)
@pytest.mark.slow
def test_scheduled_code_gives_the_bits_of_unscheduled_code(count, settings, tmp_path):
    computer, rng = machine(**settings), random.Random(count)
    tasks = [task(computer, random_formula(rng, rng.randrange(7, 14))) for _ in range(count)]
    saved = compared = 0
    for first in range(0, count, 20):  # more would not fit in the ROM
        batch = tasks[first : first + 20]
        texts = [source(f"s{k}", each) for k, each in enumerate(batch)]
        texts += [source(f"u{k}", each, scheduled=False) for k, each in enumerate(batch)]
        both = loaded(computer, tmp_path, texts)
        for k, each in enumerate(batch):
            usual = [f"{rng.uniform(0.2, 2):.10g}" for _ in "xy"]
            for args in (usual, [rng.choice(["0", "-1", "2", "-3", "1e-90"]) for _ in "xy"]):
                *fast, fast_clocks = final_state(both, f"raw_s{k}", args)
                *slow, slow_clocks = final_state(both, f"raw_u{k}", args)
                assert fast == slow, (each.formula, args)
                saved += slow_clocks - fast_clocks
            value, true = both.call(f"s{k}", *usual).value, each.formula(*map(mp.mpf, usual))
            if value is not None and mp.isfinite(true):
                assert abs(mp.mpf(str(value)) - true) <= 1e-9 * (1 + abs(true)), each.formula
                compared += 1
    assert saved > 10 * count and compared > count / 2


def test_the_same_task_gives_the_same_text():
    text = random_formula(random.Random(1), 13)
    assert compose(task(machine(), text)).body == compose(task(machine(), text)).body
