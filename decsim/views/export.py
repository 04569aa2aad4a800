"""What `decsim rtl -o` wrote, and how to try it."""

from __future__ import annotations

import shlex
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from decsim.rtl.export import Export


def export_report(written: Export) -> str:
    folder = f"./{written.directory}" if written.directory.startswith("-") else written.directory
    return "\n".join(
        [
            f"wrote {', '.join(written.files)} in {written.directory}",
            f"The bench checks {written.calls:,} calls, which run {written.reached:,} of the "
            f"{written.words:,} microwords:",
            f"  cd {shlex.quote(folder)} && iverilog -o bench decsim.v bench.v && vvp bench",
        ]
    )


def export_json(written: Export) -> dict[str, object]:
    return {
        "directory": written.directory,
        "files": list(written.files),
        "calls": written.calls,
        "words": written.words,
        "words_reached": written.reached,
    }
