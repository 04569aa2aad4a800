"""Small firmwares for `mul`, whose cycles and words can be counted by hand.

Each returns X, so at 0.5 × 0.5 its relative error is 1, and at 1 × 1 it is 0.

    scheme   words   clocks, with registers of 14 tetrads
    adds     3       1 + 2 passes; a pass takes 14 ÷ summator_digits clocks
    idles    6       6
"""

from inspect import signature

from decsim import Computer
from decsim.lab import explore as lab
from decsim.lab.sampling import Sampling

TWO_SCHEMES = """
.schemes "adds", "idles"
.entry mul(X, Y)
.if scheme == "adds"
        add r3, X, Y
        add r3, X, Y
.else
.for k = 1, 5
        eset i0, k
.end
.end
        return
.entry unused(X)
        return
"""
NO_SCHEME = ".entry mul(X, Y)\n" + "eset i0, 1\n" * 7 + "return\n"


def firmware(directory, source=TWO_SCHEMES):
    directory.mkdir(parents=True)
    (directory / "main.uasm").write_text(source, encoding="utf-8")
    return str(directory)


def explore(functions, vary=None, **keywords):
    """The lab's exploration, from keywords like the library's."""
    options = {key: keywords.pop(key) for key in signature(Computer).parameters if key in keywords}
    others = {key: keywords[key] for key in keywords.keys() - Sampling.keywords()}
    return lab.explore(functions, vary, Sampling.among(keywords), options, **others)
