"""Microcode that raises `invalid` for an argument outside an interval.

A comparison looks at exponents first, so most arguments pass in one or two clocks. The argument may
have all `width` digits, or be a zero of any sign and exponent. The code clobbers V and b0.
"""

from decimal import Decimal

from decsim.compiler.spelling import line
from decsim.text.notation import number_text

_FAIL = "goto fail_invalid if"


def interval_guard(register: str, low: Decimal | None, high: Decimal | None) -> list[str]:
    """Lines that fall through if low ≤ register ≤ high. None leaves a side open."""
    if low is None and high is None:
        return []
    label = f".domain_{register.lower()}"
    if low is not None and low > 0:
        return _one_sign(register, label, f"{register}.s", low, high)
    if high is not None and high < 0:
        return _one_sign(register, label, f"not {register}.s", high.copy_abs(), _size(low))
    return _around_zero(register, label, _size(low), _size(high))


def guard_constants(*ends: Decimal | None) -> int:
    """The most constants that the guard adds to the ROM."""
    return len({end.copy_abs() for end in ends if end})


def _one_sign(
    a: str, label: str, wrong_sign: str, least: Decimal, most: Decimal | None
) -> list[str]:
    """For an interval without 0, whose numbers are from `least` to `most` in size."""
    load, exponents = _comparison(a, least)
    words = [
        [f"compare {a}, 0", exponents, f"{_FAIL} zero"],
        [f"either b0, {wrong_sign}, less", f"{_FAIL} b0"],
    ]
    if least != Decimal(1).scaleb(least.adjusted()):  # else the exponent decides
        words[0].insert(1, load)
        words[1].insert(1, f"compare {a}, V")
        words.append(["both b0, equal, borrow", f"{_FAIL} b0"])
    if most is None:
        return [line(*word) for word in words]
    words[-1][-1:-1] = _comparison(a, most)
    words.append([f"compare V, {a}", f"goto {label}_ok if less"])
    words.append(["either b0, greater, borrow", f"{_FAIL} b0"])
    return [*(line(*word) for word in words), f"{label}_ok:"]


def _around_zero(a: str, label: str, below: Decimal | None, above: Decimal | None) -> list[str]:
    """For an interval that reaches so far below 0, and so far above."""
    ok, only_zero = f"{label}_ok", f"{label}_zero"

    def at_most(size: Decimal, *branch: str) -> list[str]:
        """Go to `ok` if |a| ≤ size. The first word can take a branch on the sign."""
        if branch:
            start = [line(*_comparison(a, size), *branch), line(f"goto {ok} if less")]
        else:
            start = [line(*_comparison(a, size), f"goto {ok} if less")]
        return [
            *start,
            line(f"goto {only_zero} if greater"),
            line(f"compare V, {a}", f"goto {ok} if not borrow"),
        ]

    if above and below == above:
        lines = at_most(above)
    elif above and below:
        lines = at_most(above, f"goto {label}_negative if {a}.s")
        lines += [line(f"goto {only_zero}"), f"{label}_negative:", *at_most(below)]
    else:  # one side is open or empty, so its sign decides it
        negative = below is None or (below == 0 and above is not None)
        decided, other = (below, above) if negative else (above, below)
        branch = f"goto {ok if decided is None else only_zero} if {'not ' * (not negative)}{a}.s"
        lines = at_most(other, branch) if other else [line(branch)]
    zero_test = line(f"compare {a}, 0", f"{_FAIL} not zero")
    return [*lines, f"{only_zero}:", zero_test, f"{ok}:"]


def _comparison(a: str, size: Decimal) -> list[str]:
    """The operations that put a number in V, and compare a register's exponent with its own."""
    return [f"load V, {number_text(size)}", f"ecompare {a}.e, {size.adjusted() + 1}"]


def _size(end: Decimal | None) -> Decimal | None:
    return None if end is None else end.copy_abs()
