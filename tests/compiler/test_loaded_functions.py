"""A formula may call a function that a loaded file computes."""

from decimal import Decimal

import pytest

import decsim
from decsim.functions.inlining import Definition, inlined

BY_HAND = '.entry gap(X, Y)\n.computes "y - x"\n fsub X, Y, X\n goto round\n'


def test_calls_are_written_out():
    own = {"gap": Definition("xy", "y - x"), "twice": Definition("x", "2*x")}
    written = inlined("1 + gap(twice(y), x + 1)^2*sin(x)", "xy", own)
    assert written == "1 + ((x + 1) - (2*y))^2*sin(x)"
    assert inlined("-Twice((x + 1)*3)", "x", own) == "-(2*((x + 1)*3))"
    with pytest.raises(decsim.DecsimError, match="gap takes 2 arguments, not 1"):
        inlined("gap(x)", "x", own)


@pytest.mark.slow
def test_a_compiled_function_is_called_and_a_handwritten_one_written_out(
    bare, small_samples, tmp_path
):
    files = [tmp_path / name for name in ("gap.uasm", "cube.uasm", "both.uasm")]
    files[0].write_text(BY_HAND)
    options = {"low": 1, "high": 3, "route": "composition"}
    decsim.compile(bare, "x^3", name="cube", output=files[1], **options)
    formula = "cube(x) + gap(x, cube(2))"
    both = decsim.compile(
        bare.replace(load=files[:2]), formula, name="f", output=files[2], **options
    )
    assert "f_cube" in both.method and both.formula == formula
    loaded = bare.replace(load=files, engine="reference")
    result = loaded.call("f", "1.5")
    assert result.value == Decimal("9.875") and decsim.judge(loaded, result).correct
    assert decsim.judge(loaded, result, "cube(x) + 6.5").correct
