"""Files of every released format still load. A sample is never edited: a new version adds one."""

import json
import re
import shutil
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parents[1] / "samples"
OWN = "--firmware firmware-1 --engine reference"
HALF = "--from 0.5 --to 0.5 --count 1"
READ = {
    "machine-1.toml": (
        "run div 2e200 3 --machine machine-1.toml --json",
        r'"6\.66666666666E\+199"',
    ),
    "rom-1.toml": ("run sin 1 --coeffs rom-1.toml --scheme jacobi", "0.8412698413"),  # 53/63
    "rom-2.toml": ("run sin 1 --coeffs rom-2.toml --scheme jacobi", "0.8333333333"),  # 5/6
    "firmware-1/main.uasm": (f"run constant 0 {OWN} --json", '"result": "-7"'),
    "profile-1.json": (f"profile square {OWN} {HALF} --baseline profile-1.json", r"29\.5"),
    "checkpoint-1.json": (
        f"sweep square {OWN} {HALF} --reference x^2 --jobs 1 --checkpoint checkpoint-1.json --json",
        '"misrounded": 0',
    ),
    "checkpoint-1-finished.json": (
        "sweep --show checkpoint-1-finished.json",
        r"(?s)sin: finished, 12 of 12 calls.* 0\.969231644 .*304 to 430",
    ),
    "checkpoint-1-unfinished.json": (
        "sweep --show checkpoint-1-unfinished.json",
        r"(?s)atan: unfinished, 20 of 30 calls.*dd66c3b06f2d14a9.* 9\.87e-11 ",
    ),
}
# The commands that made these, with the firmware that was then shipped.
RELEASED_SWEEPS = {
    "checkpoint-1-finished.json": "sweep sin --from 0.5 --to 1 --count 12",
    "checkpoint-1-unfinished.json": "sweep atan --count 30",
}
ONLY_WRITTEN = {"image-1.hex": f"asm {OWN} -o"}


@pytest.fixture(autouse=True)
def copies(tmp_path):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)


def test_every_sample_is_tried():
    tried = {Path(name).parts[0] for name in READ | ONLY_WRITTEN}
    assert tried == {path.name for path in SAMPLES.iterdir()}


@pytest.mark.parametrize("name", READ)
def test_it_loads_and_a_later_version_is_refused(decsim, name):
    command, expected = READ[name]
    status, out, err = decsim(command)
    assert status == 0, err
    assert re.search(expected, out, re.IGNORECASE)

    # A later version has keys or directives that this one lacks, and they are not the cause.
    later = re.sub(r"(format\W+)\d", r"\g<1>9", (SAMPLES / name).read_text("utf-8"), count=1)
    later += "" if name.endswith(".json") else "novelty = 1\n"
    Path(name).write_text(later, "utf-8")
    status, out, err = decsim(command)
    assert (status, out, Path(name).read_text("utf-8")) == (2, "", later)
    assert name in err and "format 9 is not known" in err and "novelty" not in err


@pytest.mark.parametrize("name", RELEASED_SWEEPS)
@pytest.mark.slow
def test_a_checkpoint_outlives_the_firmware_that_it_was_made_with(decsim, name):
    (old,) = json.loads(decsim(f"sweep --show {name} --json").out)["rows"]
    command = f"{RELEASED_SWEEPS[name]} --engine reference --json"
    status, out, err = decsim(f"{command} --checkpoint {name}")
    assert (status, out) == (0, decsim(command).out)
    assert "other microcode" in err and "afresh" in err
    new, kept = json.loads(decsim(f"sweep --show {name} --json").out)["rows"]
    assert kept == old | {"superseded": True}
    assert new["finished"] and not new["superseded"]
    assert decsim(f"{command} --checkpoint {name}") == (0, out, "")


@pytest.mark.parametrize(
    ("was", "now"),
    [
        ("digits=10", "digits=ten"),
        ("0.5 to 1", "0.5 to NaN"),
        ("0.5 to 1", "0.5"),
        ('"count": "12"', '"count": "11"'),
        ('"seed"', '"sead"'),
    ],
)
def test_a_damaged_checkpoint_is_not_shown(decsim, was, now):
    Path("kept").write_text(Path("checkpoint-1-finished.json").read_text().replace(was, now))
    status, out, err = decsim("sweep --show kept")
    assert (status, out) == (2, "") and "kept: not the checkpoint of a sweep, or a damaged" in err


@pytest.mark.parametrize("name", ONLY_WRITTEN)
def test_it_is_still_written_so(decsim, name):
    assert decsim(f"{ONLY_WRITTEN[name]} new").status == 0
    assert Path("new").read_text() == Path(name).read_text()
