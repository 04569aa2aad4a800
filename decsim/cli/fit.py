"""`decsim fit`: make an approximant."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from decsim.cli.console import notify, show
from decsim.cli.options import Json, key_values
from decsim.cli.options import panel_option as _option
from decsim.errors import DecsimError, unknown

_PROBLEM, _METHOD, _EVIDENCE, _OUTPUT = "The problem", "The method", "Evidence", "Output"
_LANGUAGES = {".f90": "fortran", ".c": "c", ".py": "python"}
_ROM_DIGITS = 50  # more than the longest register holds


def fit(
    expression: Annotated[
        str | None, Argument(metavar="EXPR", help="A formula in x, such as exp(-x^2).")
    ] = None,
    *,
    low: Annotated[str | None, _option(_PROBLEM, "--from", "A", "The left end.")] = None,
    high: Annotated[str | None, _option(_PROBLEM, "--to", "B", "The right end.")] = None,
    num: Annotated[int, _option(_PROBLEM, "--num", "N", "The numerator's degree.")],
    den: Annotated[int, _option(_PROBLEM, "--den", "M", "The denominator's degree.")],
    form: Annotated[
        str, _option(_PROBLEM, "--form", "NAME", "general; or even or odd, with degrees in x².")
    ] = "general",
    error: Annotated[
        str, _option(_PROBLEM, "--error", "NAME", "absolute or relative.")
    ] = "absolute",
    weight: Annotated[
        str | None, _option(_PROBLEM, "--weight", "EXPR", "Divide the error by this.")
    ] = None,
    data: Annotated[
        str | None, _option(_PROBLEM, "--data", "FILE", "A table of x and y, in place of EXPR.")
    ] = None,
    spline: Annotated[
        str | None, _option(_PROBLEM, "--spline", "NAME", "cubic (the default) or linear.")
    ] = None,
    method: Annotated[
        str,
        _option(
            _METHOD,
            "--method",
            "NAME",
            "remez, linear, cross, nonlinear, pade, multipoint or economize.",
        ),
    ] = "remez",
    digits: Annotated[
        int | None, _option(_METHOD, "--digits", "N", "Working digits; by default, enough.")
    ] = None,
    normalise: Annotated[
        str | None,
        _option(_METHOD, "--normalise", "NAME", "linear: b0, bm or an. nonlinear: b0 or mu."),
    ] = None,
    nodes: Annotated[
        int | None, _option(_METHOD, "--nodes", "S", "linear: nodes of the quadrature.")
    ] = None,
    fixed: Annotated[
        list[str] | None,
        _option(_METHOD, "--fixed", "a3=0", "linear: a given coefficient. Repeatable."),
    ] = None,
    taylor: Annotated[
        int | None,
        _option(_METHOD, "--taylor", "N", "cross, nonlinear, economize: cut f at degree N."),
    ] = None,
    about: Annotated[
        str | None, _option(_METHOD, "--about", "X", "pade: the centre of the series.")
    ] = None,
    points: Annotated[
        str | None, _option(_METHOD, "--points", "X,X,…", "multipoint: where R meets f.")
    ] = None,
    certify: Annotated[
        bool, _option(_EVIDENCE, "--certify", None, "Prove a bound in ball arithmetic.")
    ] = False,
    autocorrect: Annotated[
        bool, _option(_EVIDENCE, "--autocorrect", None, "Solve again at 16 digits, and compare.")
    ] = False,
    perturb: Annotated[
        list[str] | None,
        _option(_EVIDENCE, "--perturb", "KEY=N", "The same with digits=N or taylor=N."),
    ] = None,
    plot: Annotated[
        str | None, _option(_EVIDENCE, "--plot", "FILE", "Draw the error, as .png or .svg.")
    ] = None,
    round_to: Annotated[
        int | None, _option(_OUTPUT, "--round", "DIGITS", "Choose coefficients this short.")
    ] = None,
    scheme: Annotated[
        str, _option(_OUTPUT, "--scheme", "NAME", "horner, clenshaw or jacobi.")
    ] = "horner",
    source: Annotated[
        str | None,
        _option(_OUTPUT, "--source", "LANG|FILE", "fortran, c, python; or a .f90, .c or .py."),
    ] = None,
    rom: Annotated[
        str | None, _option(_OUTPUT, "--rom", "FILE", "Write a ROM that --coeffs loads.")
    ] = None,
    name: Annotated[
        str | None, _option(_OUTPUT, "--name", "NAME", "Its name in the ROM and the source.")
    ] = None,
    json: Json = False,
) -> None:
    """Approximate a formula or a table by a rational function, with evidence of its quality.

    Example: decsim fit "sin(x)" --from -pi/2 --to pi/2 --num 2 --den 2 --form odd
    """
    from decsim import approx
    from decsim.approx import export
    from decsim.approx.rom import check_block, rom_text
    from decsim.approx.spline import Spline
    from decsim.approx.study import study
    from decsim.text.files import display_name, write_text
    from decsim.views.fit.data import fit_json
    from decsim.views.fit.report import fit_report
    from decsim.views.notation import to_json
    from decsim.views.plot import check_target

    if (expression is None) == (data is None):
        raise DecsimError('give either a formula in x, such as "exp(x)", or --data FILE')
    if spline is not None and data is None:
        raise DecsimError("--spline needs --data")
    if name is not None and rom is None and source is None:
        raise DecsimError("--name needs --rom or --source")
    language = None if source is None else _language(source)
    if json and language and language == source:
        raise DecsimError("with --json, --source needs the name of a file")
    if plot is not None:
        check_target(plot)
    if rom is not None:
        check_block(form, num, den)
    _check_files(data, rom, plot, None if source == language else source)
    changes = _perturbation(perturb or ()) if autocorrect or perturb else None

    function: str | Spline
    if data is not None:
        function = Spline.read(data, spline or "cubic")
        title = f"{display_name(data)}, through a {function.kind} spline,"
        low, high = low or str(function.low), high or str(function.high)
    else:
        function = title = (expression or "").strip()
    if low is None or high is None:
        raise DecsimError("a formula needs an interval: give --from and --to")
    options = {
        "normalise": normalise,
        "nodes": nodes,
        "fixed": key_values(fixed, "--fixed", "a3=0") if fixed else None,
        "taylor": taylor,
        "about": about,
        "points": None if points is None else re.split(r",(?![^(]*\))", points),
    }
    found = approx.fit(
        function,
        low,
        high,
        num=num,
        den=den,
        form=form,
        method=method,
        error=error,
        weight=weight,
        digits=digits,
        **{key: value for key, value in options.items() if value is not None},
    )
    result = study(
        found, scheme=scheme, round_to=round_to, monic=bool(rom), prove=certify, perturb=changes
    )

    # All the text is made before any file is written, so that a refusal leaves none changed.
    usable, files = not result.fit.evidence.poles, {}
    report = to_json(fit_json(result, data or title)) if json else fit_report(result, title)
    if usable and source and language:
        code = export.source(result.fit, language, scheme, name or "approximant")
        if source == language:
            report = code.rstrip()
        else:
            files[source] = code
    if usable and rom:
        call = re.fullmatch(r"(\w+)\(x\)", title)
        named = name or (call[1] if call else re.sub(r"\W", "_", Path(rom).stem))
        files[rom] = rom_text([(named, result.fit)], round_to or _ROM_DIGITS)
    for path, text in files.items():
        write_text(path, text)
    if plot is not None:
        from decsim.views.fit.plot import fit_plot

        fit_plot(result, title, plot)
    show(report)
    if not usable:
        notify("decsim: failed: the approximant has a pole in the interval; try other degrees")
        raise Exit(1)


def _language(source: str) -> str:
    if source in _LANGUAGES.values():
        return source
    if (suffix := Path(source).suffix.lower()) not in _LANGUAGES:
        raise DecsimError(
            f"--source takes fortran, c, python, or a file in .f90, .c or .py, not {source!r}"
        )
    return _LANGUAGES[suffix]


def _check_files(*paths: str | None) -> None:
    """An output must not replace the data, or another output."""
    given = [Path(path).resolve() for path in paths if path is not None]
    for path in given:
        if not path.parent.is_dir():
            raise DecsimError(f"{path.parent}: no such directory")
        if given.count(path) > 1:
            raise DecsimError(f"{path.name} is named twice; each output needs a file of its own")


def _perturbation(words: Sequence[str]) -> dict[str, int]:
    pairs = key_values(words, "--perturb", "digits=12")
    for key, value in pairs.items():
        if key not in ("digits", "taylor"):
            raise unknown("perturbation", key, ("digits", "taylor"))
        if not re.fullmatch("[0-9]{1,9}", value):
            raise DecsimError(f"--perturb {key} takes a whole number, not {value!r}")
    return {key: int(value) for key, value in pairs.items()}
