"""Assembling: a firmware, users' files and a machine description → an image."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from decsim.asm import entries, flow_warnings, roles, rom_warnings
from decsim.asm.approximant_functions import ANY_GENERAL, FirstGeneralApproximant
from decsim.asm.diagnostics import Diagnostics
from decsim.asm.encode import Encoder
from decsim.asm.evaluate import Evaluator
from decsim.asm.expand import Expansion
from decsim.asm.hints import unknown_firmware
from decsim.asm.pruning import Pruning
from decsim.asm.scope import Scope, machine_scope
from decsim.asm.sources import MAIN, SHIPPED_FIRMWARE, Sources, shipped_firmwares
from decsim.asm.syntax import Directive, WordLine, parse
from decsim.coefficients.rom import ApproximantTable
from decsim.errors import DecsimError
from decsim.machine.description import RANGES, Description
from decsim.machine.image import Image
from decsim.machine.isa import Address, Bit, Exponent, Operand, Register
from decsim.machine.microword import Layout, Microword
from decsim.machine.modes import DYNAMIC, MODES
from decsim.text.expressions import Literal, Name, SourceError

MAX_BOUND = 10**9


class Firmware(NamedTuple):
    """A directory with a `main.uasm`, and what that file declares before anything is assembled."""

    directory: Path
    guard: int
    schemes: tuple[str, ...]
    ieee: Mapping[str, int]  # the `digits` and the `emax` of its format, if it has one


@dataclass(frozen=True)
class Assembly:
    image: Image
    warnings: tuple[str, ...]
    loaded: frozenset[str]  # the entries that the loaded files declare
    _expansion: Expansion
    _users: Scope
    _program: Sequence[Microword]  # all of it, as the encoder gave it
    _whole: Image
    _pruning: Pruning | None = None

    def only(self, names: Collection[str]) -> Assembly:
        """The assembly with just these entry points, and what they can reach."""
        starts = [self._whole.entries[name].address for name in names]
        pruning = Pruning.to_reach(starts, self._program, self._expansion)
        image = pruning.image(self._whole, self._program, names)
        return replace(self, image=image, _pruning=pruning)

    def with_line(self, text: str, routine: str) -> Image:
        """The image with a line after its last word, which sees the names that `routine` sees."""
        diagnostics, image = Diagnostics(), self.image
        statements = parse(text, "<typed>", diagnostics)
        diagnostics.check()
        if [type(statement) for statement in statements] != [WordLine]:
            raise DecsimError("give one microword or one macro, with no label")
        scope = Scope(self._expansion.routines.get(routine, self._users))
        more = self._expansion.with_statements(statements, scope, diagnostics)
        drafts = more.drafts[len(self._program) :]
        encoder = Encoder(image.description, more, diagnostics)
        words = [encoder.word(draft) for draft in drafts]
        diagnostics.check()
        constants = tuple(more.rom.words)
        if self._pruning:
            words, added = self._pruning.with_line(words, len(self._program), more)
            constants = (*image.constants, *(constants[place] for place in added))
        return replace(
            image,
            words=(*image.words, *map(image.layout.encode, words)),
            constants=constants,
            origins=(*image.origins, *(draft.origin for draft in drafts)),
        )


def find_firmware(name: str | Path) -> Firmware:
    """A shipped firmware by its name, or a user's by its directory."""
    directory = Path(name)
    if isinstance(name, str) and name.lower() in shipped_firmwares():
        directory = SHIPPED_FIRMWARE / name.lower()
    elif not directory.is_dir():
        raise unknown_firmware(str(name))
    elif not (directory / MAIN).is_file():
        raise DecsimError(f"{directory}: a firmware's directory needs a {MAIN}")
    diagnostics = Diagnostics()
    _, statements = Sources(directory, diagnostics).read(directory / MAIN)
    guard, schemes, ieee = Description.guard, [], {}
    for directive in statements:
        if isinstance(directive, Directive) and not directive.broken:
            with diagnostics.collecting():
                if directive.keyword == ".guard":
                    guard = _keys(directive, "guard")["guard"]
                elif directive.keyword == ".ieee":
                    ieee = _keys(directive, "digits", "emax")
                elif directive.keyword == ".schemes":
                    values = _literals(directive)
                    schemes = [value.lower() for value in values if isinstance(value, str)]
                    if len(schemes) < len(values):
                        raise SourceError(directive.span, "'.schemes' takes strings")
                continue
            diagnostics.check()
    return Firmware(directory, guard, tuple(schemes), ieee)


def _literals(directive: Directive) -> list[object]:
    return [node.value if isinstance(node, Literal) else None for node in directive.values]


def _keys(directive: Directive, *keys: str) -> dict[str, int]:
    """The keys of the machine that a directive's values give."""
    found = dict(zip(keys, _literals(directive), strict=True))
    for key, value in found.items():
        low, high = RANGES[key]
        if not (isinstance(value, Fraction) and value in range(low, high + 1)):
            takes = f"takes a whole number from {low} to {high}" + f" for {key}" * (len(keys) > 1)
            raise SourceError(directive.span, f"'{directive.keyword}' {takes}")
    return {key: int(str(value)) for key, value in found.items()}


def assemble(
    firmware: Path,
    description: Description,
    options: Mapping[str, str],
    load: Sequence[Path] = (),
    coeffs: Sequence[Path] = (),
    approximants_for: Description | None = None,
) -> Assembly:
    """Assemble a firmware's directory, then the loaded files, with `options` as named strings."""
    given = firmware, description, options, load, coeffs, approximants_for or description
    try:
        return _assemble(*given, any_general=False)
    except FirstGeneralApproximant:  # the block comes before its tables, but depends on their kinds
        return _assemble(*given, any_general=True)


def _assemble(
    firmware: Path,
    description: Description,
    options: Mapping[str, str],
    load: Sequence[Path],
    coeffs: Sequence[Path],
    model: Description,
    any_general: bool,
) -> Assembly:
    diagnostics = Diagnostics()
    sources = Sources(firmware, diagnostics)
    approximants = ApproximantTable(model.width, coeffs)
    expansion = Expansion(description.width, sources, approximants, diagnostics)
    machine = machine_scope(description, options)
    machine.names[ANY_GENERAL] = Fraction(any_general)
    own = Scope(machine)
    users = Scope(own)
    expansion.file(firmware / MAIN, own)
    firmware_files, firmware_words = set(sources.texts), len(expansion.drafts)
    for path in load:
        expansion.file(path, users)

    encoder = Encoder(description, expansion, diagnostics)
    program = [encoder.word(draft) for draft in expansion.drafts]
    declared = entries.declared(expansion, diagnostics)
    having_roles = roles.roles(expansion, own, users, firmware_files, diagnostics)
    bounds = {}
    for address, (directive, scope) in expansion.bounds.items():
        with diagnostics.collecting():
            bounds[address] = expansion.evaluator.integer(directive.values[0], scope)
            if not 1 <= bounds[address] <= MAX_BOUND:
                message = f"'.bound' takes a whole number from 1 to {MAX_BOUND:,}"
                raise SourceError(directive.values[0].span, message)
    diagnostics.check()

    scopes = [
        ("", own),
        ("", users),
        *(("", scope) for each in (own, users) for scope in each.copies.values()),
        *((f"{r}.", scope) for r, scope in expansion.routines.items()),
    ]
    store = expansion.store
    layout = Layout(description, store.words, has_state=bool(store.state))
    image = Image(
        description,
        tuple(map(layout.encode, program)),
        tuple(expansion.rom.words),
        declared.entries,
        expansion.labels,
        dict(_named_places(scopes, expansion.evaluator)),
        tuple(draft.origin for draft in expansion.drafts),
        sources.texts,
        declared.computes,
        having_roles,
        store.words,
        store.state,
        tuple(key for key in MODES if machine.find(key) == DYNAMIC),
        declared.parameters,
        bounds,
    )
    for address, (directive, _) in expansion.bounds.items():
        if not sources.is_shipped(directive.span.file) and address not in image.loops.words:
            hint = "put it before the first line of the loop"
            diagnostics.warn(directive.span, "no loop begins after this '.bound'", hint)
    flow_warnings.warn(image, diagnostics)
    rom_warnings.warn_of_clashes(expansion.rom_files, coeffs, diagnostics)
    users_approximants = (  # an export has copies of the shipped ones, which get no warning
        (use, approximant)
        for use, approximant in expansion.evaluator.used_approximants.items()
        if use.file not in firmware_files
        or not (sources.is_shipped(use.file) or rom_warnings.is_shipped(approximant))
    )
    rom_warnings.warn_if_coarse(users_approximants, model.digits, diagnostics)
    rom_warnings.warn_if_cancelling(expansion.evaluator, model, diagnostics)
    warnings = (*diagnostics.warnings, *approximants.warnings())
    loaded = frozenset(f for f, entry in image.entries.items() if entry.address >= firmware_words)
    return Assembly(image, warnings, loaded, expansion, users, program, image)


def _named_places(
    scopes: Sequence[tuple[str, Scope]], evaluator: Evaluator
) -> Iterator[tuple[str, Operand]]:
    """Names of registers, counters, bits and tables, as they were spelled: `X`, `f_add.gap`."""
    for prefix, scope in scopes:
        for name, span in scope.spans.items():
            if name in scope.names:
                with suppress(SourceError):  # a definition that nothing uses need not make sense
                    value = evaluator.value(Name(span, name), scope)
                    if isinstance(value, Register | Exponent | Bit | Address):
                        yield prefix + span.excerpt.lstrip("."), value
