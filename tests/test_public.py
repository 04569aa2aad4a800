"""What users may rely on, pinned in public.txt. A line may be added there, but never changed.

`python tests/test_public.py` adds the lines that are missing.
"""

import inspect
import re
from dataclasses import fields
from inspect import Parameter
from pathlib import Path

import pytest

import decsim
import decsim.approx
from decsim.asm import evaluate, syntax
from decsim.asm.encode import spelling
from decsim.cli.app import app
from decsim.library import compilation, reports
from decsim.machine.description import CHOICES, KEYS, RANGES
from decsim.machine.isa import OPERATIONS, PLACES

ROOT = Path(__file__).parents[1]
PINNED = ROOT / "tests" / "public.txt"
SIGNATURE = r"([\w.]+)\((.*)\)"
SESSION = "call", "state", "mode", "reset"
COMPUTER = ("session", "call", "replace", "functions", "schemes", "warnings", "description")
COMPUTER += ("map", "meter", "number")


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
    for name, kind in (vars(reports) | vars(compilation)).items():
        if inspect.isclass(kind) and issubclass(kind, reports.Fields):
            yield from (f"{name}.{key}" for key in kind.__annotations__ if key[0] != "_")
    members = {
        "Report": ("plot", "to_csv", "to_json", "to_text"),
        "SweepReport": ("arrays", "passed"),
    }
    for name, keys in members.items():
        yield from (f"{name}.{key}" for key in keys if hasattr(getattr(reports, name), key))
    computer = decsim.Computer()
    yield from (f"Computer.{name}" for name in COMPUTER if hasattr(computer, name))
    for name, member in vars(decsim.Debugger).items():
        if not name.startswith("_"):
            yield signature(f"Debugger.{name}", getattr(member, "fget", member))
    yield from (f"Result.{field.name}" for field in fields(decsim.Result))
    yield from (f"Session.{name}" for name in SESSION if hasattr(decsim.Session, name))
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
    for firmware in "paper", "precise", "precise-small", "cordic":
        computer = decsim.Computer(firmware=firmware)
        yield from (f"{firmware} scheme {scheme}" for scheme in computer.schemes)
        yield from (f"{firmware} {name}/{arity}" for name, arity in computer.functions.items())
        defined = {*computer.image.labels, *computer.assembly._expansion._macros}
        yield from (f"{firmware} library {name}" for name in defined & promised)


def surface():
    return sorted([*library(), *commands(), *machine()])


def pinned():
    return PINNED.read_text(encoding="utf-8").splitlines()


def parameters(written):
    return list(inspect.signature(eval(f"lambda {written}: None")).parameters.values())


def accepts(now, then):
    """Whether every call that suits the parameters `then` means the same to those `now`.

    The keywords that a `**options` took are pinned on lines of their own.
    """
    by_name = {p.name: p for p in now}
    for place, old in enumerate(then):
        new = by_name.pop(old.name, None)
        if old.kind is Parameter.VAR_KEYWORD:
            continue
        if old.kind is Parameter.KEYWORD_ONLY:
            if new is None or new.kind not in (old.kind, Parameter.POSITIONAL_OR_KEYWORD):
                return False
        elif new is None or new.kind is not old.kind or now.index(new) != place:
            return False
        if old.default is not Parameter.empty and new.default != old.default:
            return False
    variadic = Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD
    return all(p.default is not Parameter.empty or p.kind in variadic for p in by_name.values())


def still_holds(line, lines):
    """A pinned signature, or a pinned `name keyword=`, may have become part of a wider one."""
    signatures = dict(m.groups() for each in lines if (m := re.fullmatch(SIGNATURE, each)))
    if (old := re.fullmatch(SIGNATURE, line)) and old[1] in signatures:
        return accepts(parameters(signatures[old[1]]), parameters(old[2]))
    if (old := re.fullmatch(r"(\S+) (\w+)=", line)) and old[1] in signatures:
        return old[2] in [p.name for p in parameters(signatures[old[1]])]
    if line.startswith("key ") and not line[-1].isdigit():  # it may have gained choices
        return any(each.startswith(f"{line} ") for each in lines) or line in lines
    return line in lines


def test_all_that_is_pinned_still_holds():
    lines = surface()
    assert [line for line in pinned() if line not in lines and not still_holds(line, lines)] == []


def test_all_that_is_public_is_pinned():
    assert sorted({*surface()} - {*pinned()}) == []


@pytest.mark.parametrize(
    ("line", "holds"),
    [
        ("f(a, b=1, *, c=2, **options)", True),
        ("f(a)", True),
        ("f(a, *, b=1)", True),
        ("f d=", True),
        ("f e=", False),
        ("f(b, a)", False),
        ("f(a, b=2)", False),
        ("f(a, b=1, c=2)", False),
        ("f(a, *, e=0)", False),
        ("f(a=0)", False),
        ("f()", False),
        ("g(a)", False),
    ],
)
def test_a_signature_may_only_widen(line, holds):
    assert still_holds(line, ["f(a, b=1, *, c=2, d=3)"]) == holds


def test_the_manual_names_all_of_it():
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    options = {line.split()[-1] for line in commands()}
    names = {*decsim.__all__, *decsim.approx.__all__, *options}
    assert sorted(name for name in names if name not in manual) == []


if __name__ == "__main__":
    PINNED.write_text("\n".join(sorted({*pinned(), *surface()})) + "\n", encoding="utf-8")
