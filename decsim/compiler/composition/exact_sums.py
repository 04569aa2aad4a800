"""Microcode for a sum of products that is cut off only once, however much it cancels.

Each product is made exactly, in as many words of the store as it needs. The words are then added in
double length, those with the greatest exponents first. No digit is dropped until the sum is
10^width times any word that is left, and from then on it cannot cancel.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from decsim.compiler.composition.constants import Constant
from decsim.compiler.composition.term_text import decimal_text
from decsim.compiler.composition.terms import Monomial, Op, Term
from decsim.machine.description import Description

Word = tuple[str, ...]  # the operations of a microword

ROUTINES = """
; The number in {words}[size] to {words}[K] times P, exactly, in one word more. Clobbers: S, T, U.
.times: move    S, 0
.times_word:
        recall  U, {words}[K]   | eadd K, K, 1
        multiply U, P           | eadd T.e, U.e, P.e    | differ T.s, U.s, P.s
        low     T               | esub T.e, T.e, width
        add     T, T, S         | high S
        add     S, S, 0, spill  | put T, 0, 0
        save    T, {words}[K]   | esub K, K, 2
        ecompare K, size        | goto .times_word if not less
        shl     T, S, 0         | eadd T.e, T.e, width
        save    T, {words}[size]        | return

; X = the sum of {words}[0] to {words}[steps], with `sticky` as b1 had it, or set if a digit is
; dropped. X and Y hold the sum so far, and P and Q the next word.
.sum:   move    X, 0            | sub Y, Y, Y
.sum_next:
        recall  P, {words}[steps]       | eset K, steps | goto .sum_search
.sum_compare:
        recall  U, {words}[K]
        ecompare U.e, P.e       | goto .sum_search if not greater
        save    P, {words}[K]
        move    P, U
.sum_search:
        esub    K, K, 1         | goto .sum_compare if not less
        compare X, 0    | esub N, X.e, P.e      | differ b0, X.s, P.s   | goto .sum_first if zero
        goto    .sum_align if not less
        esub    N, 0, N                                 ; so small a sum has no digit below P's
        shr     X, X, N         | eset N, 0
.sum_first:
        compare X, 0            | eset X.e, P.e         | goto .sum_align if not zero
        eset    N, 0
.sum_align:
        esub    digit, width, N
        shl     Q, P, digit     | esub digit, N, width
        shr     Q, Q, digit
        put     Q, 0, 0         | set b2, lost
        shr     P, P, N         | either b1, b1, b2     | goto .sum_subtract if b0
        add     Y, Y, Q
        add     X, X, P, spill  | put Y, 0, 0           | goto .sum_settle if not spill
        shr     Y, Y, 1
        get     digit, X, width | either b1, b1, lost
        put     Y, 1, digit
        shr     X, X, 1         | eadd X.e, X.e, 1      | goto .sum_added
.sum_subtract:
        sub     Y, Y, Q, b2
        sub     X, X, P, borrow | put Y, 0, 0           | goto .sum_settle if not borrow
        sub     Y, 0, Y         | set X.s, not X.s
        sub     X, 0, X, borrow | put Y, 0, 0
.sum_settle:
        compare X, 0            | goto .sum_shift if not zero
        shl     X, Y, 0         | sub Y, Y, Y           | esub X.e, X.e, width
.sum_shift:
        zeros   N, X
        shl     X, X, N         | esub digit, width, N
        shr     U, Y, digit     | esub X.e, X.e, N
        add     X, X, U         | shl Y, Y, N
        put     Y, 0, 0
.sum_added:
        compare Y, 0            | esub steps, steps, 1  | goto .sum_next if not less
        either  sticky, b1, not zero    | return
"""


def in_words(monomials: Sequence[Monomial], width: int) -> Iterator[Monomial]:
    """The monomials, with a coefficient that one word cannot hold as two that sum to it."""
    for coefficient, factors in monomials:
        stored = Fraction(decimal_text(coefficient.value, 2 * width))
        head = Fraction(decimal_text(stored, width))
        yield from (Monomial(Constant(part), factors) for part in (head, stored - head) if part)


def lengths(monomial: Monomial, machine: Description) -> list[int]:
    """The words that a product takes after each of its factors. A coefficient of ±1 is none."""
    coefficient, factors = monomial
    digits = [each.digits if each.op is Op.VARIABLE else machine.width for each in factors]
    if abs(coefficient.value) != 1 or not factors:
        digits.insert(0, len(coefficient.mantissa(machine.width)))
    return [-(-sum(digits[: k + 1]) // machine.width) for k in range(len(digits))]


def words_needed(monomials: Sequence[Monomial], machine: Description) -> int:
    """Of the store. A product may write a zero after its last word."""
    return 1 + sum(lengths(each, machine)[-1] for each in in_words(monomials, machine.width))


def code(
    monomials: Sequence[Monomial],
    machine: Description,
    array: str,
    fetch: Callable[[str, Term], str],
) -> Iterator[Word]:
    """X = the sum. `fetch` gives the operation that brings a factor to a register."""
    first = 0
    yield ("set b1, sticky",)
    for monomial in in_words(monomials, machine.width):
        (coefficient, factors), counts = monomial, lengths(monomial, machine)
        if len(counts) > len(factors):
            yield (f"load P, {decimal_text(coefficient.value, machine.width)}",)
        else:
            yield (fetch("P", factors[0]),)
            yield from [("set P.s, not P.s",)] * (coefficient.value < 0)
        yield f"save P, {array}[{first}]", f"eset size, {first}"
        for factor, count in zip(factors[len(factors) + 1 - len(counts) :], counts, strict=False):
            yield fetch("P", factor), f"eset K, {first + count - 1}", "call .times"
        first += counts[-1]
    yield f"eset steps, {first - 1}", "call .sum"
