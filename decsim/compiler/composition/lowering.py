"""A formula's tree → a graph of terms that the task's computer can compute."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache

from decsim.compiler import ranges
from decsim.compiler.composition.algebra import Algebra
from decsim.compiler.composition.constants import folded
from decsim.compiler.composition.parts import Parts
from decsim.compiler.composition.rewriting import Rewriter
from decsim.compiler.composition.routines import (
    Routine,
    choosing_routine,
    find_routine,
    function_named,
)
from decsim.compiler.composition.term_text import applied, decimal_text, written
from decsim.compiler.composition.terms import Branch, Op, Term, variables_of
from decsim.compiler.ranges import Range
from decsim.compiler.task import NotApplicable, Task
from decsim.functions.formula import Formula, checked_tree
from decsim.functions.inlining import inlined, own_functions
from decsim.functions.record import VARIABLES, Function
from decsim.text.expressions import (
    HALF_TURNS,
    IF,
    UNIT_NAMES,
    Binary,
    Call,
    Expression,
    Literal,
    Name,
    Span,
    Unary,
)
from decsim.text.walk import COMPARISONS, Walk, choice, names_in, subexpressions

MAX_INTEGER_POWER = 1 << 20  # a greater one goes to `f_power`

# What serves where the computer has no routine. Several cancel near 0, which a sweep then shows.
IDENTITIES = {
    "cot": "1/tan(x)",
    "sec": "1/cos(x)",
    "csc": "1/sin(x)",
    "sinpi": "sin(pi*x)",
    "cospi": "cos(pi*x)",
    "sinh": "(exp(x) - 1/exp(x))/2",
    "cosh": "(exp(x) + 1/exp(x))/2",
    "tanh": "1 - 2/(exp(2*x) + 1)",
    "coth": "1/tanh(x)",
    "sech": "1/cosh(x)",
    "csch": "1/sinh(x)",
    "asinh": "ln(x + sqrt(x^2 + 1))",
    "acosh": "ln(x + sqrt(x - 1)*sqrt(x + 1))",
    "atanh": "ln((1 + x)/(1 - x))/2",
    "exp2": "exp(x*ln(2))",
    "expm1": "exp(x) - 1",
    "log2": "ln(x)/ln(2)",
    "log1p": "ln(1 + x)",
    "hypot": "sqrt(x^2 + y^2)",
}
_INLINE = ("hypot",)  # quicker than its routine, as it can be scheduled and shared

Variables = Mapping[str, Term]
Groupings = Mapping[Span, int]  # for a·b/c at a place in the formula, the factor divided first


class Lowering(Walk[Term, Variables]):
    """`result` is the formula's term, and `regroupable` the places where `groupings` has effect."""

    def __init__(self, task: Task, route: str, groupings: Groupings, share_powers: bool) -> None:
        self.task, self.groupings = task, groupings
        self.algebra = Algebra(task.computer.description, share_powers)
        self.regroupable: list[Span] = []
        self.rewriter, self._parts = None, None
        least, ends = None, task.ends  # a routine takes any operand that the arithmetic does
        if route != "composition":
            self.rewriter = Rewriter(task, self.algebra, self._identity)
            least, ends = Decimal(1).scaleb(-task.numbers.emax), task.box
        if route == "mixed":
            self._parts = Parts(task, self.algebra, self._identity)
        self.variables = [
            self.algebra.variable(name, Range.between(*each, least))
            for name, each in zip(task.names, ends, strict=True)
        ]
        self._definitions = task.computer.definitions
        self._own = own_functions(self._definitions)
        tree = (
            checked_tree(task.text, task.names, own=self._own)
            if task.written
            else task.formula.tree
        )
        self.result = self.value(tree, dict(zip(task.names, self.variables, strict=True)))

    def value(self, node: Expression, variables: Variables) -> Term:
        if isinstance(node, Literal) or names_in(node).isdisjoint(variables):
            plain = node
            if any(
                isinstance(n, Call) and n.function.name in self._own for n in subexpressions(node)
            ):
                plain = _parsed(inlined(node.span.excerpt, (), self._definitions))
            return self.algebra.constant(folded(plain), written(node))
        return self._improved(super().value(node, variables))

    def _improved(self, term: Term) -> Term:
        return self.rewriter.improved(term) if self.rewriter else term

    def literal(self, node: Literal) -> Term:
        return self.value(node, {})

    def name(self, node: Name, variables: Variables) -> Term:
        return variables[node.name]

    def negate(self, node: Unary, operand: Term) -> Term:
        return self.algebra.negate(operand)

    def binary(self, node: Binary, left: Term, right: Term) -> Term:
        match node.operator:
            case "+":
                return self.algebra.add(left, right)
            case "-":
                return self.algebra.subtract(left, right)
            case "*":
                return self._regrouped(node, left, right) or self.algebra.multiply(left, right)
            case "/":
                return self._regrouped(node, left, right) or self.algebra.divide(left, right)
        return self._power(left, right)

    def call(self, node: Call, variables: Variables) -> Term:
        if node.function.name == IF:
            return self._choice(node, variables)
        args = [self.value(argument, variables) for argument in node.arguments]
        if (name := node.function.name) not in self._own:
            return self._apply(function_named(name), *args)
        if len(args) <= 2 and (routine := find_routine(self.task, name)):
            return self._call(Function(name, arity=len(args)), routine, tuple(args))
        return self._identity(self._definitions[name].formula, *args)

    def _choice(self, node: Call, variables: Variables) -> Term:
        """A term that is compared with a number has a narrower range in each branch."""
        algebra, (operator, left, right, *nodes) = self.algebra, choice(node)
        a, b = self.value(left, variables), self.value(right, variables)
        if (difference := self._improved(algebra.subtract(a, b))).constant:
            return self.value(
                nodes[not COMPARISONS[operator](difference.constant.value, 0)], variables
            )
        if a.constant:
            a, b, operator = b, a, operator.translate({ord("<"): ">", ord(">"): "<"})
            difference = algebra.negate(difference)
        branches = []
        for holds, branch in zip((True, False), nodes, strict=True):
            inner = {
                term: algebra.parameter(
                    term,
                    operator * (term is a and bool(b.constant) and not b.rounded),
                    b.range.low,
                    holds,
                )
                for term in variables.values()
                if not term.constant
            }
            if not all(inner.values()):
                return self.value(nodes[holds], variables)
            result = self.value(branch, {k: inner.get(x) or x for k, x in variables.items()})
            used = variables_of(result)
            branches.append(
                Branch(result, tuple((x, k) for k, x in inner.items() if x and x in used))
            )
        return algebra.choice(difference, operator, *branches)

    def _regrouped(self, node: Binary, left: Term, right: Term) -> Term | None:
        """a·b/c as (a/c)·b or (b/c)·a, so that the division can run under a product in the other.

        3·6/9 is exact and (3/9)·6 is not, and 0·1/0 is invalid where (1/0)·0 is a pole. So c must
        hold a long constant, and be unlikely ever to be zero.
        """
        if node.operator == "/" and left.op is Op.MULTIPLY:
            factors, divisor = left.operands, right
        elif node.operator == "*" and Op.DIVIDE in (left.op, right.op):
            quotient, other = (left, right) if left.op is Op.DIVIDE else (right, left)
            factors, divisor = (quotient.operands[0], other), quotient.operands[1]
        else:
            return None
        is_offset = divisor.op in (Op.ADD, Op.SUBTRACT) and any(
            each.constant for each in divisor.operands
        )
        if not divisor.has_long_constant or (divisor.range.has_zero and not is_offset):
            return None
        self.regroupable.append(node.span)
        if (first := self.groupings.get(node.span)) is None:
            return None
        return self.algebra.multiply(
            self.algebra.divide(factors[first], divisor), factors[1 - first]
        )

    def _apply(self, function: Function, *args: Term) -> Term:
        name = function.name
        if function.is_power:
            return self._power(*args)
        if name == "sqrt":
            return self.algebra.root(*args)
        if name == "fma":
            return self._identity("x + y", self._identity("x*y", *args[:2]), args[2])
        if name == "abs":
            return self.algebra.absolute(*args)
        if name not in _INLINE and (routine := find_routine(self.task, name)):
            return self._call(function, routine, args)
        if name in IDENTITIES:
            return self._identity(IDENTITIES[name], *args)
        if name in ("min", "max"):
            return self._call(function, choosing_routine(name, self.algebra.machine.width), args)
        orders = [each.constant for each in args[:-1] if each.constant and not each.rounded]
        if self._parts and len(orders) == len(args) - 1:
            listed = "".join(
                f"{decimal_text(c.value, self.algebra.machine.width)}, " for c in orders
            )
            shown = applied(name, *(each.text for each in args))
            return self._parts.term(f"{name}({listed}x)", args[-1], shown)
        raise NotApplicable(
            f"the firmware {self.task.computer.firmware} has no routine f_{name}; "
            f"compile {name} by itself under that name and --load it, or use a firmware that has it"
        )

    def _call(self, function: Function, routine: Routine, args: tuple[Term, ...]) -> Term:
        text = applied(function.name, *(arg.text for arg in args))
        angle, half = (
            function.angle if routine.unit != "rad" else None,
            HALF_TURNS.get(routine.unit),
        )
        if angle and not half:
            raise NotApplicable(
                f"the unit of {routine.label} changes at run time, and a formula is in radians; "
                "compile it with a fixed --angle"
            )
        if angle == "argument":
            args = (self._identity(f"x*({half}/pi)", *args),)
        if angle == "result":
            text = applied(UNIT_NAMES[routine.unit], text)
        bounds = ranges.of_routine(function, *(each.range for each in args))
        term = self.algebra.call(routine, args, text, bounds, ranges.grows_exponentially(function))
        return self._identity(f"x*(pi/{half})", term) if angle == "result" else term

    def _power(self, base: Term, exponent: Term) -> Term:
        algebra = self.algebra
        if exponent.constant and exponent.constant.rational:
            n = exponent.constant.value
            if n.denominator == 1 and abs(n) <= MAX_INTEGER_POWER:
                return algebra.integer_power(base, int(n))
            if n.denominator == 2 and abs(n) <= MAX_INTEGER_POWER:
                power = algebra.root(base)
                if whole := int(abs(n)):
                    power = algebra.multiply(algebra.integer_power(base, whole), power)
                return power if n > 0 else algebra.divide(algebra.integer(1), power)
        for text, name in (("e", "exp"), ("10", "exp10"), ("2", "exp2")):
            if base.constant == folded(_parsed(text)) and find_routine(self.task, name):
                return self._apply(function_named(name), exponent)
        if routine := find_routine(self.task, "power"):
            return algebra.power(routine, base, exponent)
        if base.range.low > 0:
            return self._identity("exp(y*ln(x))", base, exponent)
        raise NotApplicable(
            f"the firmware {self.task.computer.firmware} has no routine f_power, and the base "
            f"{base.text.string} may not be positive; narrow the interval, or use a firmware "
            "that has it"
        )

    def _identity(self, text: str, *args: Term) -> Term:
        return self.value(_parsed(text), dict(zip(VARIABLES, args, strict=False)))


@cache
def _parsed(text: str) -> Expression:
    return Formula(text, VARIABLES).tree
