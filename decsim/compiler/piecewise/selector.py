"""The words that pick a piece: binary searches on the exponent of X, and then on its digits."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import count, groupby

from decsim.compiler.spelling import line

Key = tuple[int, ...]  # a number's floating exponent, and its digits without trailing zeros
Target = str | list[str]  # a label, or the lines of a search one digit further on


def selector(seams: Sequence[Decimal], labels: Sequence[str], prefix: str) -> list[str]:
    """Go to `labels[k]` if just k of the ascending seams are at most X, which is positive.

    The search's own labels start with `prefix`.
    """
    keys = [(seam.adjusted() + 1, *seam.normalize().as_tuple().digits) for seam in seams]
    return _search(keys, labels, 0, (f"{prefix}{k}" for k in count(1)))


def _search(
    keys: Sequence[Key], labels: Sequence[str], place: int, new: Iterator[str]
) -> list[str]:
    """The keys agree before `place`, and X agrees with them."""
    targets: dict[int | None, Target] = {None: labels[0]}  # from each value of the place on
    passed = 0
    for value, group in groupby(keys, lambda key: key[place]):
        alike = list(group)
        ends_here = alike[0][place + 1 :] == (() if place else (1,))
        longer, passed = alike[ends_here:], passed + len(alike)
        within = labels[passed - len(longer) : passed + 1]
        targets[value] = _search(longer, within, place + 1, new) if longer else within[0]
        if longer and not (place and value == 9):
            targets[value + 1] = labels[passed]
    if place and (0 if place > 1 else 1) in targets:  # no digit is less
        del targets[None]
    runs = [next(run) for _, run in groupby(targets.items(), lambda pair: pair[1])]
    fetch = [line(f"get digit, X, {place}")] if place else []
    return fetch + _tests(runs, "digit" if place else "X.e", new)


def _tests(targets: list[tuple[int | None, Target]], source: str, new: Iterator[str]) -> list[str]:
    if len(targets) == 1:
        target = targets[0][1]
        return [line(f"goto {target}")] if isinstance(target, str) else target
    lower, upper = targets[: (half := len(targets) // 2)], targets[half:]
    test = f"ecompare {source}, {upper[0][0]}"
    if len(lower) == 1 and isinstance(label := lower[0][1], str):
        return [line(test, f"goto {label} if less"), *_tests(upper, source, new)]
    if len(upper) == 1 and isinstance(label := upper[0][1], str):
        return [line(test, f"goto {label} if not less"), *_tests(lower, source, new)]
    label = next(new)
    below, above = _tests(lower, source, new), _tests(upper, source, new)
    return [line(test, f"goto {label} if not less"), *below, f"{label}:", *above]
