import pytest

from decsim.text.expressions import Binary, Comparison, SourceError, Unary, parse_expression


def grouped(node):
    if isinstance(node, Binary):
        return f"({grouped(node.left)} {node.operator} {grouped(node.right)})"
    if isinstance(node, Comparison):
        first, *rest = map(grouped, node.operands)
        links = (f" {sign} {term}" for sign, term in zip(node.operators, rest, strict=True))
        return f"({first}{''.join(links)})"
    if isinstance(node, Unary):
        return f"({node.operator} {grouped(node.operand)})"
    return node.span.excerpt


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 − 2 - 3*.5e1", "((1 - 2) - (3 * .5e1))"),
        ("a < b + 1 <= (c != d)", "(a < (b + 1) <= (c != d))"),
        ("-x^2", "(- (x ^ 2))"),
        ("2**3^-4 * 5", "((2 ^ (3 ^ (- 4))) * 5)"),
        ("NOT a == b or c and f(x, 1) ; why", "((not (a == b)) or (c and f(x, 1)))"),
    ],
)
def test_precedence(text, expected):
    assert grouped(parse_expression(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 +", "expected a value at column 4"),
        ("2 x", "expected an operator, not 'x' at column 3"),
        ("1 $ 2", "unexpected '$' at column 3"),
        ('"abc', "unclosed string at column 1"),
        ("1e10000", "an exponent is at most 9999"),
        ("(" * 50, "nested more than 40 deep"),
        ("1+" * 300, "more than 400 tokens"),
    ],
    ids=range(7),
)
def test_errors(text, message):
    with pytest.raises(SourceError) as caught:
        parse_expression(text)
    assert message in str(caught.value)
