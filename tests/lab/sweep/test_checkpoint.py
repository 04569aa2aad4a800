"""A checkpoint loses no work: not to other microcode, nor to a disk that fails for a while."""

from decimal import Decimal

import pytest

import decsim
from decsim import Computer, DecsimError, Notice
from decsim.lab.sweep import checkpoint, sweep

CHUNK = 20  # calls, on the reference engine


def scaler(folder, factor):
    """A computer whose `scale` multiplies by a constant, which is then one of the edges."""
    source = folder / f"{factor}.uasm"
    source.write_text(f".entry scale(X)\n fmul X, X, {factor}\n goto round\n")
    return Computer(load=source, engine="reference")


@pytest.fixture(scope="module")
def doubler(tmp_path_factory):
    return scaler(tmp_path_factory.mktemp("source"), 2)


@pytest.fixture(scope="module")
def other(tmp_path_factory):
    return scaler(tmp_path_factory.mktemp("source"), "2.00123")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "kept.json"


@pytest.fixture
def run(path):
    def run(computer, **options):
        usual = {"count": 3 * CHUNK, "reference": "2*x", "jobs": 1, "checkpoint": path}
        return sweep(computer, "scale", **usual | options)

    return run


def held(path):
    return [(row["count"], row["superseded"]) for row in decsim.read_checkpoint(path)["rows"]]


def interrupt(done, total):
    if done:
        raise KeyboardInterrupt


def test_each_microcode_keeps_its_own_tally(doubler, other, run, path):
    with pytest.raises(KeyboardInterrupt):
        run(doubler, progress=interrupt)
    with pytest.warns(Notice, match="other microcode.* scale starts afresh.*--show"):
        assert run(other).tally.misrounded == 3 * CHUNK
    assert held(path) == [(3 * CHUNK, False), (CHUNK, True)]

    seen = []
    assert run(doubler, progress=lambda done, _: seen.append(done)).tally.misrounded == 0
    assert seen[0] == CHUNK
    new, old = decsim.read_checkpoint(path)["rows"]
    assert (new["count"], new["misrounded"]) == (3 * CHUNK, 0)
    assert old["max_rel"] == pytest.approx(0.00123 / 2, rel=1e-4)


def test_edges_that_come_from_the_microcode_do_not_make_it_another_sweep(doubler, other, run):
    edges = {"edges": True, "count": 1, "low": "2.0001", "high": "2.1"}
    before = run(doubler, **edges)
    with pytest.raises(DecsimError, match="different count: 1, not 2"):
        run(other, **edges | {"count": 2})
    with pytest.warns(Notice, match="starts afresh"):
        assert run(other, **edges).plan.edges > before.plan.edges


def test_other_microcode_does_not_excuse_another_difference(doubler, other, run, path):
    run(doubler, count=2)
    before = path.read_bytes()
    with pytest.raises(DecsimError, match="different seed: 0, not 1") as refusal:
        run(other, count=2, seed=1)
    assert path.read_bytes() == before
    assert "delete" not in str(refusal.value)


def test_an_argument_file_is_known_by_its_rows(doubler, run, tmp_path):
    table = tmp_path / "arguments.txt"
    table.write_text("1\n2\n4\n")
    run(doubler, count=None, args=table)
    table.write_text("1.0\n2.0\n4.0\n")
    assert run(doubler, count=None, args=table).tally.count == 3
    table.write_text("1\n3\n4\n")  # as many rows, between the same ends
    with pytest.raises(DecsimError, match="different argument file"):
        run(doubler, count=None, args=table)


def test_saves_that_fail_for_a_while_cost_one_notice(doubler, run, tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_SECONDS_BETWEEN_SAVES", 0)
    disk, away = tmp_path / "disk", tmp_path / "away"
    disk.mkdir()

    def unplug_for_two_chunks(done, total):
        if done == 0:
            disk.rename(away)
        if done == 2 * CHUNK:
            away.rename(disk)

    with pytest.warns(Notice, match="cannot write.*the sweep goes on") as notices:
        found = run(doubler, checkpoint=disk / "kept.json", progress=unplug_for_two_chunks)
    assert (len(notices), found.tally.count) == (1, 3 * CHUNK)
    assert held(disk / "kept.json") == [(3 * CHUNK, False)]


def test_a_last_save_that_fails_does_not_cost_the_result(doubler, run, tmp_path):
    (disk := tmp_path / "disk").mkdir()

    def unplug(done, total):
        if done == total:
            disk.rename(tmp_path / "away")

    with pytest.warns(Notice, match="cannot write.*is not in the checkpoint"):
        assert run(doubler, checkpoint=disk / "kept.json", progress=unplug).tally.count == 3 * CHUNK


def test_a_first_save_that_fails_stops_the_sweep(doubler, run, tmp_path):
    with pytest.raises(DecsimError, match="cannot write"):
        run(doubler, checkpoint=tmp_path / "absent" / "kept.json")


def test_reading_gives_the_sweeps_own_report(doubler, path):
    options = {"count": 5, "low": -3, "high": Decimal("1e20"), "seed": 7, "checkpoint": path}
    reported = decsim.sweep(doubler, "atan", "add", **options)["rows"]
    read = decsim.read_checkpoint(path)["rows"]
    for was, now in zip(reported, read, strict=True):
        assert was.items() <= now.items()
        assert (now["planned"], now["finished"], now["seed"]) == (5, True, 7)
        assert now["design"] == "paper firmware, ordinary precision, scheme parallel"
