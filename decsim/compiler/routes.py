"""The routes from a formula to a candidate, by name."""

from decsim.compiler.task import Candidate, Task

ROUTES = ("composition", "approximation")  # the quicker to build is first


def build(route: str, task: Task) -> Candidate:
    """Raises `NotApplicable` with the cause if the route cannot serve the task."""
    if route == "composition":
        from decsim.compiler.composition import compose

        return compose(task)
    from decsim.compiler.piecewise import approximate

    return approximate(task)
