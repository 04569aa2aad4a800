"""The routes from a formula to a candidate, by name."""

from decsim.compiler.task import Candidate, Task

ROUTES = ("composition", "rewriting", "approximation", "mixed")


def build(route: str, task: Task) -> Candidate:
    """Raises `NotApplicable` with the cause if the route cannot serve the task."""
    if route == "approximation":
        from decsim.compiler.piecewise import approximate

        return approximate(task)
    from decsim.compiler.composition import compose

    return compose(task, route)
