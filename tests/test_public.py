"""What users may rely on, pinned in public.txt. A line may be added there, but never changed.

python tests/test_public.py > tests/public.txt
"""

import inspect
import re
from dataclasses import fields
from pathlib import Path

import decsim
import decsim.approx
from decsim.asm import evaluate, syntax
from decsim.asm.encode import spelling
from decsim.cli.app import app
from decsim.library.reports import OPTIONS
from decsim.machine.description import CHOICES, KEYS, RANGES
from decsim.machine.isa import OPERATIONS, PLACES

ROOT = Path(__file__).parents[1]
COMPUTER = ("call", "replace", "functions", "schemes", "warnings", "description")


def signature(name, function):
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def library():
    for module in decsim, decsim.approx:
        for name in module.__all__:
            value, full = getattr(module, name), f"{module.__name__}.{name}"
            built_by_users = name in ("Computer", "Debugger", "Spline", "Rational")
            yield signature(full, value) if inspect.isfunction(value) or built_by_users else full
    yield from (f"decsim.{name} {key}=" for name, keys in OPTIONS.items() for key in keys)
    computer = decsim.Computer()
    yield from (f"Computer.{name}" for name in COMPUTER if hasattr(computer, name))
    for name, member in vars(decsim.Debugger).items():
        if not name.startswith("_"):
            yield signature(f"Debugger.{name}", getattr(member, "fget", member))
    yield from (f"Result.{field.name}" for field in fields(decsim.Result))
    yield from (f"Flag.{flag.name} = {flag}" for flag in decsim.Flag)


def commands():
    for name, command in app.commands.items():
        for parameter in command.params:
            yield from (f"$ {name} {option}" for option in parameter.opts if option[0] == "-")


def machine():
    for key in KEYS:
        yield f"key {key} {' '.join(map(str, RANGES.get(key) or CHOICES[key]))}"
    yield from (f"operation {spelling(operation)}" for operation in OPERATIONS.values())
    yield f"places {' '.join(PLACES)}"
    yield from (f"directive {name}" for name in syntax._VALUES)
    yield from (f"expression {name}/{arity}" for name, arity in evaluate._ARITIES.items())
    page = (ROOT / "docs" / "microassembly.md").read_text(encoding="utf-8")
    promised = set(re.findall(r"`([a-z][\w.]*)", page.partition("## The library")[2]))
    for firmware in "paper", "precise", "cordic":
        computer = decsim.Computer(firmware=firmware)
        yield from (f"{firmware} scheme {scheme}" for scheme in computer.schemes)
        yield from (f"{firmware} {name}/{arity}" for name, arity in computer.functions.items())
        defined = {*computer.image.labels, *computer.assembly._expansion._macros}
        yield from (f"{firmware} library {name}" for name in defined & promised)


def surface():
    return sorted([*library(), *commands(), *machine()])


def test_the_public_surface_is_the_pinned_one():
    assert surface() == (ROOT / "tests" / "public.txt").read_text(encoding="utf-8").splitlines()


def test_the_manual_names_all_of_it():
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    options = {line.split()[-1] for line in commands()}
    names = {*decsim.__all__, *decsim.approx.__all__, *options}
    assert sorted(name for name in names if name not in manual) == []


if __name__ == "__main__":
    print(*surface(), sep="\n")
