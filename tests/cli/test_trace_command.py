import json
from pathlib import Path

import pytest
import traced

from decsim import Computer


def test_all_schemes_fit_a_terminal(decsim, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    status, out, _ = decsim("trace SIN -0.5 --scheme all")
    assert status == 0
    assert all(f"{scheme}: sin -0.5 → -0.479425" in out for scheme in Computer().schemes)
    assert max(map(len, out.splitlines())) <= 80


def test_json_and_a_rounded_argument(decsim):
    _, out, err = decsim("trace sin 0.123456789012 --scheme horner,Parallel,horner --json")
    horner, parallel = json.loads(out)["rows"]
    assert horner["overlap"] == 0 < parallel["overlap"]
    assert "rounded to 10 digits: 0.1234567890" in err


@pytest.mark.parametrize("name", ["t.html", "t.VCD", "t.json"])
def test_a_fault_still_gives_its_trace(decsim, name):
    Path("demo.uasm").write_text(traced.SOURCE)
    status, out, err = decsim(f"trace spin 1 --load demo.uasm --max-cycles 20 -o {name}")
    assert (status, out) == (1, f"parallel: spin 1 → fault, 20 cycles\nwrote {name}\n")
    assert "demo.uasm:7" in err
    assert "spin" in Path(name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("div 1 0", 1, "no result (divide-by-zero"),
        ("sin 1 -o t.png", 2, "ends in .html, .vcd or .json"),
        ("sin 1 -o absent/t.vcd", 2, "cannot write absent/t.vcd"),
        ("sin 1 --scheme horner,paralel", 2, "did you mean 'parallel'?"),
    ],
)
def test_failures(decsim, line, status, message):
    done = decsim(f"trace {line}")
    assert done.status == status
    assert message in done.out + done.err
