"""`decsim fit --all-orders`: write one name at every order that the machine's lengths need."""

from collections.abc import Mapping
from typing import Any

from decsim.cli.console import show, time_bar
from decsim.errors import DecsimError


def write_all_orders(
    function: Any,
    ends: tuple[str | None, str | None],
    problem: Mapping[str, Any],
    rom: str,
    name: str | None,
    centre: str | None,
    json: bool,
    time_limit: float | None,
) -> None:
    """`problem` has the options that were given, by their names in the library."""
    from decsim import approx
    from decsim.approx.time_limit import limited_time
    from decsim.coefficients.rom import parse_rom
    from decsim.functions.catalogue import canonical
    from decsim.host.locks import updating
    from decsim.text.writing import write_text
    from decsim.views.fit.orders import orders_json, orders_report
    from decsim.views.serialize import to_json

    implied = {"den": 0, "error": "relative", "method": "remez"}
    for key, value in problem.items():
        if key not in ("form", "digits") and implied.get(key) != value:
            raise DecsimError(
                "--all-orders chooses the degrees, for the least relative error; leave out "
                f"--{key.replace('_', '-')}" + " (--den 0 asks for polynomials)" * (key == "den")
            )
    file = approx.RomFile(rom)
    with time_bar() as bar, limited_time(time_limit, bar):
        fits = approx.all_orders(
            function,
            *ends,
            form=problem.get("form", "general"),
            polynomial="den" in problem,
            digits=problem.get("digits"),
        )
        name = name or file.default_name(fits[0])
        with updating(rom, wait=True):
            text = approx.RomFile(rom).text_with(name, fits, centre=centre)
            family = [each for each in parse_rom(text, rom) if each.name == canonical(name)]
            write_text(rom, text)
    show(to_json(orders_json(family)) if json else orders_report(family))
