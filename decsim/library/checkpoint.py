"""`decsim.read_checkpoint`, which is `decsim sweep --show` for programs."""

from decsim.computer import File
from decsim.library.reports import Report, _plain
from decsim.text.context import in_own_context


@in_own_context
def read_checkpoint(path: File) -> Report:
    """All that a sweep's checkpoint holds. Nothing is computed, and the file is not changed."""
    from decsim.lab.sweep.saved import saved_sweeps
    from decsim.views.sweep.checkpoint import checkpoint_json

    return _plain(checkpoint_json(saved_sweeps(path)))
