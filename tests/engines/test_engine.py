"""Choosing the native engine, its cache, and stopping it."""

import os
import pickle
import signal
import subprocess
import sys
import time
from decimal import Decimal

import pytest
from machines import bare

from decsim import Computer, MachineFault
from decsim.engines.native import compiler, engine, translate
from decsim.machine.numbers.columns import Numbers

DOUBLE = "add X, X, X | return"


def column(machine, *values):
    return Numbers.of(map(Decimal, values), machine.description)


@pytest.mark.parametrize("name", ["native", "reference"])
def test_a_fault_in_a_batch_names_its_argument(name):
    machine = bare("return if not X.s\nagain: call again", engine=name)
    with pytest.raises(MachineFault, match=r"main\.uasm:3: f -3 7: call-stack overflow"):
        machine.call_many("f", column(machine, 1, -3, -4), column(machine, 6, 7, 8))


def test_auto_turns_native_when_single_calls_add_up():
    machine = bare(
        "eset i0, 30000\nspin: esub i0, i0, 1 | goto spin if greater\nreturn", None, "auto"
    )
    assert machine.call("f", 1, 1).cycles == 30002
    assert (machine.image.fingerprint, False) not in engine._engines
    assert machine.call("f", 1, 1).cycles == 30002
    assert (machine.image.fingerprint, False) in engine._engines


def test_without_llvmlite_the_reference_engine_serves_with_a_notice(tmp_path):
    (tmp_path / "llvmlite.py").write_text("raise OSError('no build for this processor')")
    command = [sys.executable, "-m", "decsim", "run", "div", "1", "8", "--engine", "native"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert "0.125" in done.stdout
    assert done.stderr == (
        "decsim: notice: llvmlite cannot run here (no build for this processor); "
        "the slower reference engine serves\n"
    )


@pytest.mark.slow
def test_ctrl_c_stops_an_endless_batch_and_the_engine_goes_on(tmp_path):
    (tmp_path / "spin.uasm").write_text(".entry spin(X)\nagain: goto again if X.s\nreturn")
    script = """if True:
        import decsim, threading, time
        computer = decsim.Computer(load="spin.uasm", engine="native", max_cycles=10**15)
        computer.call("spin", 1)
        try:
            print("ready", flush=True)
            computer.call("spin", -1)
        except KeyboardInterrupt:
            while threading.active_count() > 1:
                time.sleep(0.01)
            print(computer.call("spin", 2).value)
    """
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "ready\n"
            time.sleep(0.2)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "2\n"
        finally:
            child.kill()


def test_the_cache_is_used_and_a_damaged_file_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("DECSIM_CACHE", str(tmp_path))
    compiled, compile_ = [], compiler._compile
    monkeypatch.setattr(compiler, "_compile", lambda text: compiled.append(text) or compile_(text))
    assembly = translate.translate(bare(DOUBLE).image)
    compiler.Library(assembly)
    compiler.Library(assembly)
    assert len(compiled) == 1
    (stored,) = tmp_path.iterdir()
    stored.write_bytes(stored.read_bytes()[:-40])
    assert compiler.Library(assembly).address("run")
    assert len(compiled) == 2


def test_a_cache_that_cannot_be_written_does_no_harm(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("DECSIM_CACHE", str(tmp_path / "file" / "cache"))
    assert bare(DOUBLE, engine="native", digits=9).call("f", "0.25", 0).value == Decimal("0.5")


def test_a_pickled_computer_needs_no_source_files(tmp_path):
    source = tmp_path / "third.uasm"
    source.write_text(".entry third(X)\nfdiv X, X, 3\ngoto round")
    pickled = pickle.dumps(Computer(load=source))
    source.unlink()
    copy = pickle.loads(pickled)
    assert copy.call("third", 1).value == Decimal("0." + "3" * 10)
    assert copy.lengthened().call("third", 1).value == Decimal("0." + "3" * 20)
