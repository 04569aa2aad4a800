"""The optional libraries, and how to get one that is missing."""

from importlib.util import find_spec

from decsim.errors import DecsimError


def how_to_install(extra: str) -> str:
    """The pip commands that install an extra, in the source tree and anywhere else.

    The second names the libraries themselves: an index may hold a stranger's package of our name.
    """
    from importlib.metadata import distributions

    advice = f'in the source tree, run: pip install ".[{extra}]"'
    required = (line for ours in distributions(name="decsim") for line in ours.requires or ())
    listed = (line.replace("'", '"').partition(";") for line in required)
    if libraries := {f'"{name.strip()}"' for name, _, when in listed if f'"{extra}"' in when}:
        advice += f"\nanywhere else: pip install {' '.join(sorted(libraries))}"
    return advice


def require_amaranth() -> None:
    if find_spec("amaranth") is None:
        raise DecsimError(f"the RTL twin needs Amaranth; {how_to_install('rtl')}")
