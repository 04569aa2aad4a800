"""Moved to decsim.host."""

from decsim.host.extras import require_amaranth
from decsim.host.programs import require_synthesis

__all__ = ["require_amaranth", "require_synthesis"]
