"""The layout of the store: the words of the firmware's `.store`, and then those of `.state`."""

from decsim.asm.diagnostics import Fatal
from decsim.asm.evaluate import Evaluator
from decsim.asm.scope import Scope, StateAddress
from decsim.asm.syntax import Directive
from decsim.machine.image import StateWords
from decsim.machine.isa import MAX_STORE_WORDS
from decsim.text.expressions import Binary, Expression, Name, SourceError, Span
from decsim.text.notation import counted


class StoreLayout:
    def __init__(self) -> None:
        self.words = 0
        self.state: dict[str, StateWords] = {}
        self._declared: dict[str, Span] = {}

    def add_scratch(self, directive: Directive, evaluator: Evaluator, scope: Scope) -> None:
        if self.state:
            raise SourceError(directive.span, "'.store' must come before the first '.state'")
        if self.words:
            raise SourceError(directive.span, "the firmware has a second '.store'")
        words = evaluator.number(directive.values[0], scope)
        if words not in range(1, MAX_STORE_WORDS + 1):
            message = f"'.store' takes a whole number from 1 to {MAX_STORE_WORDS}"
            raise Fatal(directive.span, message)
        self.words = int(words)

    def add_state(self, node: Expression, evaluator: Evaluator, scope: Scope, owner: Scope) -> None:
        """Allot the words of `total` or of `stack[4]`, and define that name in `owner`."""
        match node:
            case Name() as name:
                size = 1
            case Binary(operator="[]", left=Name() as name):
                size = evaluator.integer(node.right, scope)
                if size < 1:
                    raise Fatal(node.right.span, "an array has one word at least")
            case _:
                hint = "write: .state total, stack[4]"
                raise SourceError(node.span, "expected a name, or a name and a size", hint)
        if name.name.startswith("."):
            raise SourceError(name.span, "state needs a plain name")
        if earlier := self._declared.get(name.name):
            hint = f"it was first declared at {earlier.file}:{earlier.line}"
            raise SourceError(name.span, f"the state '{name.span.excerpt}' is declared twice", hint)
        if (free := MAX_STORE_WORDS - self.words) < size:
            message = (
                f"too much state for the store: '{name.span.excerpt}' needs "
                f"{counted(size, 'word')}, and {free} of its {MAX_STORE_WORDS} are free"
            )
            raise Fatal(node.span, message)
        words = StateWords(self.words, size, is_array=node is not name)
        owner.define(name, StateAddress(name.span.excerpt, words))
        self.state[name.name], self._declared[name.name] = words, name.span
        self.words += size
