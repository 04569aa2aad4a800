"""`workbench`: the page in which microcode is written, run and watched, and its back end."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from decsim.computer import File
from decsim.computer.options import read_paths
from decsim.errors import DecsimError
from decsim.host.typecheck import checked
from decsim.library.options import Files
from decsim.text.files import collecting_inputs
from decsim.text.writing import write_directory, write_text


@checked
def workbench(
    output: File | None = None,
    *,
    load: Files = None,
    tests: Files = None,
    port: int | None = None,
    serving: Annotated[Callable[[str], None], "a function of the page's address"] = print,
    **computer: Any,
) -> Path | None:
    """Write the workbench as a site or as one .html file, and return the path of its page.

    Without `output`, serve it on 127.0.0.1 until interrupted, and pass its address to `serving`.
    The page opens with the files of `load` and `tests`, on the machine that `Computer`'s other
    keywords choose.
    """
    from decsim.library.output_paths import check_outputs
    from decsim.library.workbench import server, site
    from decsim.library.workbench.assets import built_assets
    from decsim.library.workbench.catalogue import catalogue

    if output is not None and port is not None:
        raise DecsimError("a port is for serving the workbench, so it cannot go with an output")
    loaded, tested = read_paths(load or ()), read_paths(tests or ())
    one_file = output is not None and Path(output).suffix.lower() in (".html", ".htm")
    if one_file:
        check_outputs([output], [*loaded, *tested])
    with collecting_inputs():
        opening = catalogue(loaded, tested, computer)  # refuses bad options before a long build
        contents = site.Site(built_assets(), opening)
        if output is None:
            server.serve(contents.files(), port, serving)
            return None
        if one_file:
            write_text(output, contents.one_file())
            return Path(output)
        write_directory(output, contents.files())
        return Path(output, site.INDEX)
