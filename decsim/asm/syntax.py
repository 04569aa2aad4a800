"""Microassembly text → a tree of statements. A line is

    [label:] [operation | operation | …] [; comment]
    [label:] .directive …

and `.if`, `.for`, `.macro` and `.per_angle` hold the lines up to their `.end`.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from decsim.asm.diagnostics import Diagnostics, Fatal
from decsim.errors import DecsimError, suggest
from decsim.text.expressions import Expression, Name, Parser, SourceError, Span
from decsim.text.files import check_format

FORMAT = 1
MAX_BLOCK_DEPTH = 16
MAX_STATEMENTS = 100_000  # in a file, and after expansion


class Use(NamedTuple):
    """A micro-operation or a macro, with its operands."""

    span: Span
    name: Name
    operands: tuple[Expression, ...]
    condition: Expression | None


@dataclass(frozen=True)
class Label:
    name: Name


@dataclass(frozen=True)
class WordLine:
    span: Span
    uses: tuple[Use, ...]


@dataclass
class Directive:
    span: Span
    keyword: str
    names: tuple[Name, ...] = ()  # what it declares, and then its parameters
    values: tuple[Expression, ...] = ()
    body: list[Statement] = field(default_factory=list)
    otherwise: Directive | None = None  # the `.elif` or `.else` of an `.if`
    broken: bool = False  # its line could not be read, but it still pairs with its `.end`


Statement = Label | WordLine | Directive

# The fewest and the most values that each directive takes; None for any number.
_VALUES: dict[str, tuple[int, int | None]] = {
    ".format": (1, 1),
    ".include": (1, 1),
    ".rom": (1, 1),
    ".guard": (1, 1),
    ".ieee": (2, 2),
    ".operands": (0, 1),
    ".store": (1, 1),
    ".schemes": (1, None),
    ".claims": (1, 1),
    ".role": (1, None),
    ".computes": (1, None),
    ".range": (3, 3),
    ".state": (1, None),
    ".bound": (1, 1),
    ".per_angle": (0, None),
    ".define": (1, 1),
    ".local": (1, 1),
    ".entry": (0, None),  # its results
    ".float": (1, None),
    ".fixed": (1, None),
    ".integer": (1, None),
    ".digits": (2, 2),
    ".error": (1, 1),
    ".macro": (0, 0),
    ".for": (2, 2),
    ".if": (1, 1),
    ".elif": (1, 1),
    ".else": (0, 0),
    ".end": (0, 0),
}
_BLOCKS = (".if", ".for", ".macro", ".per_angle")
_BRANCHES = (".elif", ".else")
_CODE = re.compile(r"\s*[^\s;]")  # a line that is neither blank nor a comment


def parse(text: str, file: str, diagnostics: Diagnostics) -> list[Statement]:
    top: list[Statement] = []
    blocks: list[Directive] = []
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if _CODE.match(line)]
    if len(lines) > MAX_STATEMENTS:
        number, line = lines[MAX_STATEMENTS]
        message = f"the file has more than {MAX_STATEMENTS:,} statements"
        diagnostics.error(Fatal(Span(file, number, line, 0, len(line)), message))
    for number, line in lines:
        if any(block.keyword == ".macro" for block in blocks[: MAX_BLOCK_DEPTH + 1]):
            diagnostics.macro_lines.add((file, number))
        with diagnostics.collecting():
            parser = Parser(line, file, number)
            body = blocks[-1].body if blocks else top
            while parser.peek(1).kind == ":":
                body.append(Label(parser.name("a label")))
                parser.take(":")
            if parser.peek().kind == "name" and parser.peek().text.startswith("."):
                _place(_directive(parser, diagnostics), body, blocks)
            elif not parser.take("end"):
                body.append(WordLine(parser.peek().span, ()))  # an unreadable word keeps its place
                body[-1] = _line(parser)
    for block in blocks:
        diagnostics.error(SourceError(block.span, f"'{block.keyword}' has no '.end'"))
    return top


def _place(directive: Directive, body: list[Statement], blocks: list[Directive]) -> None:
    keyword = directive.keyword
    if keyword == ".end":
        if not blocks:
            raise SourceError(directive.span, "'.end' with no '.if', '.for' or '.macro' open")
        blocks.pop()
    elif keyword in _BRANCHES:
        if not blocks or blocks[-1].keyword not in (".if", ".elif"):
            raise SourceError(directive.span, f"'{keyword}' must follow '.if' or '.elif'")
        blocks[-1].otherwise = directive
        blocks[-1] = directive
    else:
        body.append(directive)
        if keyword in _BLOCKS:
            blocks.append(directive)
            if len(blocks) > MAX_BLOCK_DEPTH:
                directive.broken = True
                raise SourceError(directive.span, f"blocks nest at most {MAX_BLOCK_DEPTH} deep")


def _line(parser: Parser) -> WordLine:
    uses = [_use(parser)]
    while parser.take("|"):
        uses.append(_use(parser))
    hint = "commas part operands, '|' parts operations, and ';' starts a comment"
    parser.expect("end", "the end of the line", hint)
    return WordLine(uses[0].span.through(uses[-1].span), tuple(uses))


def _use(parser: Parser) -> Use:
    name = parser.name("a micro-operation or a macro")
    operands = () if parser.peek().kind in ("end", "|", "if") else parser.expressions()
    condition = parser.expression() if parser.take("if") else None
    return Use(name.span.through(parser.last), name, operands, condition)


def _directive(parser: Parser, diagnostics: Diagnostics) -> Directive:
    word = parser.name()
    if word.name not in _VALUES:
        hint = suggest(word.name, _VALUES) or "a label ends in a colon"
        message = f"no directive named '{word.span.excerpt}'"
        if not word.name.startswith(".end"):
            raise SourceError(word.span, message, hint)
        diagnostics.error(SourceError(word.span, message, "'.end' closes every kind of block"))
        return Directive(word.span, ".end", broken=True)
    directive = Directive(word.span, word.name, broken=True)
    if (first := parser.peek()).kind == "name":  # known even if the rest cannot be read
        directive.names = (Name(first.span, first.text.lower()),)
    with diagnostics.collecting():
        directive.names = _declared(parser, word.name)
        directive.values = () if parser.peek().kind == "end" else parser.expressions()
        parser.expect("end", "the end of the line")
        directive.span = word.span.through(parser.last)
        fewest, most = _VALUES[word.name]
        if len(directive.values) < fewest or (most is not None and len(directive.values) > most):
            count = ("no value", "one value", "two values", "three values")[fewest]
            count += " or more" * (most is None)
            raise SourceError(directive.span, f"'{word.name}' takes {count}")
        directive.broken = False
        if word.name == ".format":
            _check_format(directive.values[0].span)
    return directive


def _check_format(version: Span) -> None:
    try:
        check_format(version.excerpt, FORMAT)
    except DecsimError as error:
        raise Fatal(version, str(error)) from None


def _declared(parser: Parser, keyword: str) -> tuple[Name, ...]:
    match keyword:
        case ".define" | ".local" | ".for" | ".role":
            name = parser.name()
            parser.expect("=", hint=f"write: {keyword} {name.span.excerpt} = …")
            return (name,)
        case ".macro":
            names = (parser.name(), *_parameters(parser))
            parser.expect("end", "the end of the line", "commas part a macro's parameters")
            return names
        case ".entry":
            name = parser.name()
            parser.expect("(", hint=f"name its operands: .entry {name.name}(X)")
            parameters = _parameters(parser)
            parser.expect(")")
            if parser.peek().kind != "end":
                hint = f"name its results: .entry {name.name}(X, Y) -> X, Y"
                parser.expect("-", "'->' or the end of the line", hint)
                parser.expect(">", "'->'", hint)
                if parser.peek().kind != "name":
                    parser.expect("name", "the results' registers, or none", hint)
            return (name, *parameters)
    return ()


def _parameters(parser: Parser) -> list[Name]:
    names = [parser.name()] if parser.peek().kind == "name" else []
    while names and parser.take(","):
        names.append(parser.name())
    return names
