"""The one way in which an object shows itself at Python's prompt and in a notebook.

Python and Jupyter ask the object, and the object knows nothing of the views. So the package, which
knows both, says at its start where they are.
"""

from collections.abc import Callable
from types import ModuleType

_views: list[Callable[[], ModuleType]] = []


def use(views: Callable[[], ModuleType]) -> None:
    """Name the module with `summary(value)`, `html(value)` and `figure(value)`."""
    _views[:] = [views]


def views() -> ModuleType:
    return _views[0]()


class Displayed:
    """A subclass that has no `__repr__` of its own gets the views' summary."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(views().summary(self))

    def _repr_html_(self) -> str | None:
        html: str | None = views().html(self)
        return html
