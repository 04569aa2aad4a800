"""A candidate assembled on the task's computer, ready to be measured."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from decsim.asm.diagnostics import AssemblyError
from decsim.asm.expand import ROM_WORDS
from decsim.compiler.entry import entry_lines
from decsim.compiler.interval_guard import guard_constants
from decsim.compiler.source_file import ends_of, operand_names, source_text
from decsim.compiler.task import Candidate, NotApplicable, Task
from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.lab.sampling import Interval
from decsim.text.writing import write_text

UNROUNDED = "unrounded_result_of_compiled_routine"  # an entry point that only verification has


@dataclass(frozen=True)
class Program:
    """`computer` has the compiled file loaded, and the entry `UNROUNDED` after it.

    `words` and `constants` are what the file alone adds to the ROMs.
    """

    candidate: Candidate
    computer: Computer
    words: int
    constants: int


def assemble_candidate(
    task: Task, candidate: Candidate, usual: Sequence[Interval], engine: str = "auto"
) -> Program:
    """Raises `NotApplicable` if the file does not assemble, or takes too much of a ROM."""
    base = task.computer.image
    defined = {name.lower() for name in (*base.labels, *base.names)}
    if task.name in defined & operand_names(candidate):
        raise NotApplicable(
            f"its code needs the firmware's {task.name!r}, which that name would hide; "
            "choose another --name"
        )
    probe = "\n".join(entry_lines(task, candidate, UNROUNDED, "return"))
    computer = _with_file(task, f"{source_text(task, candidate, usual)}{probe}\n", engine)
    words = computer.image.entries[UNROUNDED].address - len(base.words)
    constants = len(computer.image.constants) - len(base.constants)
    own = constants - guard_constants(*(end for each in ends_of(task, candidate) for end in each))
    if task.max_constants is not None and own > task.max_constants:
        raise NotApplicable(
            f"it needs {own:,} constants, and --max-constants allows {task.max_constants:,}"
        )
    return Program(candidate, computer, words, constants)


def check_loadable(task: Task, usual: Sequence[Interval]) -> None:
    """Assemble a file with an empty routine, which finds a taken name or a missing library."""
    empty = Candidate("", "", ("        return",), task.low, task.high)
    try:
        _with_file(task, source_text(task, empty, usual), "auto")
    except NotApplicable as error:
        raise DecsimError(f"{task.name} cannot be added to this computer: {error}") from None


def _with_file(task: Task, text: str, engine: str) -> Computer:
    computer = task.computer
    with tempfile.TemporaryDirectory(prefix="decsim-") as directory:
        path = Path(directory, f"{task.name}.uasm")
        write_text(path, text)
        try:
            return computer.replace(load=(*computer.options["load"], path), engine=engine)
        except AssemblyError as error:
            raise NotApplicable(_cause(str(error), computer)) from None


def _cause(report: str, computer: Computer) -> str:
    """The first error of the assembler's report, without its place in the temporary file."""
    if "ROM is full" in report:
        words, constants = len(computer.image.words), len(computer.image.constants)
        return (
            f"a ROM would overflow: each holds {ROM_WORDS:,} words, and the firmware and the "
            f"loaded files take {words:,} microwords and {constants:,} constants; try a shorter "
            "interval, a lower --max-constants or a larger --max-ulp"
        )
    found = re.search(r": error: (.*)\n.*?\| *(.*)", report)
    message = f"{found[1]}, in `{' '.join(found[2].split())}`" if found else report
    if "too much state" in message:
        return f"{message.partition(', in `')[0]}; load fewer files that have state"
    if "defined twice" in message or "declared twice" in message:
        return f"{message}; a loaded file has that name, so choose another --name"
    return f"the file does not assemble: {message}"
