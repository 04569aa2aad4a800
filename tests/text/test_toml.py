from decimal import Decimal

import pytest

from decsim.errors import DecsimError
from decsim.text.toml import TomlDocument

AWKWARD = '''\
note = """
[[t]]
key = "a decoy" """   # [[t]]
[[T]]
"Key" = 'no # comment'
[[T]]
day = 1994-01-01 12:00:00
key = [
  "]", [1, 2],  # ]
  { a.b = 1, c = [
    2] },
]
'''


def test_it_is_exact_and_caseless():
    text = 'Digits =\xa012\n[[ROM]]\nA = [0.100_000_000_000_000_000_001]\nb = "Text"\nc = [1,2]'
    rom = {"a": [Decimal("0.100000000000000000001")], "b": "Text", "c": [1, 2]}
    assert TomlDocument(text, "f") == {"digits": 12, "rom": [rom]}


@pytest.mark.parametrize(
    ("keys", "place"),
    [
        (["note"], "f:1"),
        (["t", 0, "key"], "f:5"),
        (["t", 1, "key"], "f:8"),
        (["t", 1, "key", 1, 1], "f:9"),
        (["t", 1, "key", 2, "a", "b"], "f:10"),
        (["t", 1, "key", 2, "c", 0], "f:11"),
        (["t", 1, "missing"], "f:6"),
        (["missing"], "f"),
    ],
)
def test_every_value_has_its_line(keys, place):
    with (
        pytest.raises(DecsimError, match=f"^{place}: wrong$"),
        TomlDocument(AWKWARD, "f").at(*keys),
    ):
        raise DecsimError("wrong")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("rounding = up", "rounding = up'; a word needs quotation marks"),
        ("rounding = “up”", "straight quotation marks"),
        ("b = 0,5", "decimal point"),
        ("b = [60, -7,5]", "the comma before 5 is ambiguous"),
        ("b = [1,", "not valid TOML"),
        ("b = inf", "no infinity"),
        ("b = 1e999999999", "exponent"),
        ("a = 2", "given twice"),
        ("A = 2", "given twice"),
        pytest.param("b = " + "9" * 5000, "too long", id="long"),
        pytest.param("b = 0x" + "f" * 5000, "too long", id="hexadecimal"),
        pytest.param("b = " + "[" * 5000, "nested", id="deep"),
    ],
)
def test_mistakes_have_their_line(line, cause):
    with pytest.raises(DecsimError, match=rf"^f:2: .*{cause}"):
        TomlDocument(f"a = 1\n{line}\n", "f")
