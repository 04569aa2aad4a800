"""Worker processes, checkpoints and a cluster all give the result of one undisturbed process."""

import json
import logging
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.lab.sweep import sweep
from decsim.lab.sweep.checkpoint import Checkpoint
from decsim.lab.sweep.cluster import source_digest

COUNT = 600_000
SAMPLE = Path(__file__).parents[2] / "samples" / "checkpoint-1.json"
# A sweep that saves after every chunk, and is slow enough to be caught part-way.
VICTIM = f"""
import sys, time
from decsim import Computer
from decsim.lab.sweep import checkpoint, sweep
checkpoint._SECONDS_BETWEEN_SAVES = 0
def progress(done, total):
    if done > 100_000:
        print("under way", flush=True)
        time.sleep(600)
sweep(Computer(), "sin", count={COUNT}, jobs=1, checkpoint=sys.argv[1], progress=progress)
"""


@pytest.fixture(scope="module")
def computer():
    return Computer()


@pytest.fixture(scope="module")
def undisturbed(computer):
    return sweep(computer, "sin", count=COUNT, jobs=1).tally


@pytest.mark.slow
def test_jobs_do_not_change_the_result(computer, undisturbed):
    assert undisturbed.count == COUNT
    assert sweep(computer, "sin", count=COUNT, jobs=3).tally == undisturbed


def test_a_workers_fault_reaches_the_user():
    with pytest.raises(DecsimError, match="cycle limit of 20"):
        sweep(Computer(max_cycles=20), "sin", count=COUNT, jobs=2)


@pytest.mark.slow
def test_a_killed_sweep_resumes(computer, undisturbed, tmp_path):
    path, seen = tmp_path / "kept.json", []
    with subprocess.Popen([sys.executable, "-c", VICTIM, path], stdout=subprocess.PIPE) as victim:
        try:
            assert victim.stdout.readline().strip() == b"under way"
        finally:
            victim.kill()
    found = sweep(
        computer, "sin", count=COUNT, checkpoint=path, progress=lambda done, _: seen.append(done)
    )
    assert 100_000 < seen[0] < COUNT
    assert found.tally == undisturbed


@pytest.mark.parametrize(
    ("design", "options", "message"),
    [
        ({"angle": "deg"}, {}, "different angle: rad, not deg"),
        ({"settings": {"digits": 9}}, {}, "different machine: digits=10, not digits=9"),
        ({}, {"high": 1}, "different interval"),
        ({}, {"seed": 1}, "different seed: 0, not 1"),
        ({}, {"reference": "x"}, "different reference"),
    ],
)
def test_another_sweeps_checkpoint_is_refused_and_kept(
    computer, tmp_path, design, options, message
):
    path = tmp_path / "kept.json"
    sweep(computer, "sin", count=5, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(DecsimError, match=message):
        sweep(Computer(**design), "sin", count=5, checkpoint=path, **options)
    assert path.read_bytes() == before


def test_format_1_always_loads():
    identity, tally = Checkpoint(SAMPLE).sweeps["div"]
    assert (identity["sampling"], tally.count, tally.no_result) == ("listed", 3, 1)
    assert tally.worst[0].args == (1, 3)
    assert tally.worst[0].result == Decimal("0.3333333333")
    assert float(tally.errors.ulps.largest) == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:200], "damaged"),
        (lambda text: "[1, 2]", "not the checkpoint of a sweep"),
        (lambda text: json.dumps(json.loads(text) | {"format": 99}), "format 99 is not known"),
    ],
)
def test_an_unusable_checkpoint_is_refused_and_kept(computer, tmp_path, spoil, message):
    path = Path(shutil.copy(SAMPLE, tmp_path))
    path.write_text(text := spoil(path.read_text()))
    with pytest.raises(DecsimError, match=message):
        sweep(computer, "sin", count=5, checkpoint=path)
    assert path.read_text() == text


@pytest.fixture
def cluster(tmp_path):
    """A scheduler on loopback and two worker processes, which nothing restarts."""
    from distributed import Client, LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **loopback) as local:
        address = local.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--host=127.0.0.1", "--nthreads=1", "--no-dashboard"]
        command += ["--dashboard-address=127.0.0.1:0", f"--local-directory={tmp_path}"]
        workers = [subprocess.Popen([*command, f"--name=w{k}"]) for k in range(2)]
        try:
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=60)
            yield local.scheduler, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.mark.slow
def test_a_cluster_outlives_a_worker_but_not_all(computer, undisturbed, cluster, monkeypatch):
    scheduler, workers = cluster
    lost = []

    def kill_a_busy_worker(done, total):
        busy = [state.name for state in list(scheduler.workers.values()) if state.processing]
        if done and busy and not lost:
            lost.append(done)
            workers[int(busy[0][1:])].kill()

    found = sweep(
        computer, "sin", count=COUNT, scheduler=scheduler.address, progress=kill_a_busy_worker
    )
    assert 0 < lost[0] < COUNT
    assert sorted(worker.poll() is None for worker in workers) == [False, True]
    assert found.tally == undisturbed

    with monkeypatch.context() as patch:
        patch.setattr("decsim.lab.sweep.cluster.exact_version", lambda: "0.1.0+other")
        with pytest.raises(DecsimError, match=r"a worker has decsim .*needs 0\.1\.0\+other"):
            sweep(computer, "sin", count=5, scheduler=scheduler.address)

    def kill_the_rest(done, total):
        for worker in workers:
            worker.kill()

    monkeypatch.setattr("decsim.lab.sweep.cluster._POLL_SECONDS", 0.05)
    monkeypatch.setattr("decsim.lab.sweep.cluster._WORKER_WAIT_SECONDS", 0.3)
    with pytest.raises(DecsimError, match="has lost all its workers"):
        sweep(computer, "sin", count=5, scheduler=scheduler.address, progress=kill_the_rest)


def test_a_lost_scheduler_is_an_error_with_no_traceback(computer, caplog, monkeypatch):
    from distributed import Client

    command = [sys.executable, "-m", "distributed.cli.dask_scheduler", "--host=127.0.0.1"]
    command += ["--port=0", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    monkeypatch.setattr(Client, "wait_for_workers", lambda *_, **__: None)
    monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as scheduler:
        try:
            address = next(line for line in scheduler.stderr if "Scheduler at" in line).split()[-1]
            with pytest.raises(DecsimError, match=f"{address} was lost"):
                sweep(
                    computer,
                    "sin",
                    count=5,
                    scheduler=address,
                    progress=lambda *_: scheduler.kill(),
                )
        finally:
            scheduler.kill()
    assert not any(record.exc_info for record in caplog.records)


def test_two_commits_differ_but_two_checkouts_of_one_do_not(tmp_path):
    def digest(checkout, source):
        (folder := tmp_path / checkout / "lab").mkdir(parents=True)
        (folder / "judge.py").write_bytes(source)
        return source_digest(folder.parent)

    assert (
        digest("unix", b"x = 1\n") == digest("windows", b"x = 1\r\n") != digest("new", b"x = 2\n")
    )


def test_the_manuals_cluster_listens_on_loopback_alone():
    manual = (Path(__file__).parents[3] / "docs" / "sweeps.md").read_text(encoding="utf-8")
    servers = [line for line in manual.replace("\\\n", "").splitlines() if line.startswith("dask ")]
    assert len(servers) == 2
    for line in servers:
        assert "--host 127.0.0.1 " in line and "--dashboard-address 127.0.0.1:" in line
