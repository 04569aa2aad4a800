"""Fuzz one of decsim's own parsers with atheris: python tools/fuzz.py TARGET [SECONDS]

A finding is an exception that is no `DecsimError`, or an input that keeps the processor busy for
longer than `PATIENCE`. The first of each kind is printed, and the exit status is then 1.
"""

import argparse
import os
import signal
import sys
import tempfile
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import atheris

with atheris.instrument_imports(include=["decsim"]):
    from decsim import Computer, DecsimError
    from decsim.functions.catalogue import FORMULA_FUNCTIONS as FUNCTIONS
    from decsim.functions.formula import Formula
    from decsim.machine.isa import OPERATIONS
    from decsim.text.expressions import parse_expression
    from decsim.text.numbers import parse_number

PATIENCE = 5  # seconds of processor time, on instrumented code
ROOT = Path(__file__).resolve().parent.parent
EXTREMES = ["1e9999", "1e-9999", "1e300", "9^9", "99999", "4096", "0", "-1", "0.5", "−", "٣", "²"]
OPERATORS = [*"+-*/^%(),<", "**", "//", "==", " and ", " not ", "pi"]
DIRECTIVES = ".define .local .macro .if .elif .else .end .for .float .fixed .digits .entry .rom"


class Target(NamedTuple):
    read: Callable[[str], object]
    seeds: Iterable[str]
    words: Iterable[str]
    length: int


class Hang(BaseException):
    """Not an `Exception`, so that nothing under test can swallow it."""


def assemble(text: str) -> None:
    Path("main.uasm").write_text(text, encoding="utf-8")
    Computer(firmware=Path())


def evaluate(text: str) -> None:
    formula = Formula(text)
    for x in (0.5, -3, 0):
        formula(x)


def pieces_of_microassembly() -> Iterable[str]:
    """Short sources, so that a mutation is likely to matter."""
    for path in sorted((ROOT / "tests/asm").rglob("*.uasm")):
        text = path.read_text("utf-8")
        yield from (text, *text.split("\n\n"))
    for value in ("sqrt(2)^-0.5", "exp(9) % tan(1e9)", "floor(ln(pi)) // 3", "decade(1e-9)"):
        yield f".define v = {value}\n.entry f(X)\nload X, v | return\nt: .digits v, 3\n.float v"
    yield '.rom "paper-ordinary.toml"\n.float jacobi("sin", 1), storey("sin", 0), reach("tan")'


TARGETS = {
    "numbers": Target(parse_number, ["-0.5", "0.31D 01", "1,5", "1E+3", "nan"], EXTREMES, 200),
    "expressions": Target(
        parse_expression, ['not f(x, "a")[1] ** -2.5e3 ; why'], [*EXTREMES, *OPERATORS], 1000
    ),
    "formulas": Target(
        evaluate,
        [f"{name}({'2, ' * (f.arity - 1)}9*x)^2" for name, f in FUNCTIONS.items()],
        [*EXTREMES, *OPERATORS, *(f"{name}(" for name in FUNCTIONS)],
        80,
    ),
    "microassembly": Target(
        assemble,
        pieces_of_microassembly(),
        [*EXTREMES, *OPERATORS, *OPERATIONS, *DIRECTIVES.split(), "@1", ".e", ".s", " | ", "i0"],
        2000,
    ),
}


def give_up(*_: Any) -> None:
    raise Hang


def fuzz(target: Target, seconds: int) -> None:
    """Run libFuzzer, which ends the process itself, in the current directory."""
    kinds = set()

    def attempt(data: bytes) -> None:
        text = data.decode(errors="ignore")
        signal.setitimer(signal.ITIMER_PROF, PATIENCE)
        try:
            try:
                target.read(text)
            except DecsimError as error:
                str(error)
        except (Exception, Hang) as error:
            place = traceback.extract_tb(error.__traceback__)[-1 - isinstance(error, Hang)]
            if (kind := f"{type(error).__name__} at {place.filename}:{place.name}") not in kinds:
                kinds.add(kind)
                print(f"{kind}\n    {text!r}", flush=True)
                Path("found").touch()
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)

    signal.signal(signal.SIGPROF, give_up)
    Path("corpus").mkdir()
    for number, seed in enumerate(target.seeds):
        Path(f"corpus/{number}").write_text(seed, encoding="utf-8")
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in target.words)
    Path("words").write_text("".join(f'"{word}"\n' for word in escaped))
    limits = [f"-max_total_time={seconds}", f"-max_len={target.length}", "-timeout=60"]
    quiet = ["-verbosity=0", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], "corpus", "-dict=words", *limits, *quiet], attempt)
    atheris.Fuzz()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("seconds", type=int, nargs="?", default=180)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if not os.fork():
            os.chdir(scratch)
            fuzz(TARGETS[options.target], options.seconds)
        _, status = os.wait()
        return int(status != 0 or Path(scratch, "found").exists())


if __name__ == "__main__":
    sys.exit(main())
