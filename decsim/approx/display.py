"""How a fit and a study show themselves in Python and in a notebook."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Displayed:
    """Gives a short `repr`, a notebook's display and `plot`."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {_views().summary(self)}>"

    def _repr_html_(self) -> str:
        return str(_views().fit_html(self))

    def plot(self) -> Figure:
        """The error curve, as `decsim fit --plot` draws it."""
        figure: Figure = _views().fit_figure(self)
        return figure


def _views() -> ModuleType:
    """The views import this package, so they are found by name, and only when one is wanted."""
    return import_module("decsim.views.fit.notebook")
