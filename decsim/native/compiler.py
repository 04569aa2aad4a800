"""LLVM assembly → machine code in this process, by way of a cache on disk."""

from __future__ import annotations

import hashlib
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from decsim.errors import DecsimError
from decsim.text.files import write_bytes

CACHED_FILES = 200


@cache
def obstacle() -> str | None:
    """Why machine code cannot be made or run here, if it cannot."""
    try:
        _llvm().check_jit_execution()
        _target()
    except (ImportError, OSError, RuntimeError) as error:
        return f"llvmlite cannot run here ({str(error).strip().splitlines()[0]})"
    return None


class Library:
    """Machine code, which stays in memory as long as this object does."""

    def __init__(self, assembly: str) -> None:
        llvm = _llvm()
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(_cached(assembly)))
        self._engine.finalize_object()

    def address(self, function: str) -> int:
        return int(self._engine.get_function_address(function))


@cache
def _llvm() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm


@cache
def _host() -> tuple[str, str, str]:
    llvm, features = _llvm(), ""
    with suppress(RuntimeError):  # not every system tells
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _target() -> Any:
    """A new one each time, since an execution engine takes its target for its own."""
    triple, cpu, features = _host()
    return _llvm().Target.from_triple(triple).create_target_machine(cpu, features, opt=1, jit=True)


def _compile(assembly: str) -> bytes:
    llvm, target = _llvm(), _target()
    module = llvm.parse_assembly(assembly, llvm.create_context())
    module.triple, module.data_layout = target.triple, str(target.target_data)
    module.verify()
    passes = llvm.create_new_module_pass_manager()
    passes.add_sroa_pass()
    passes.add_instruction_combine_pass()
    passes.add_simplify_cfg_pass()
    passes.run(module, llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options(1)))
    return bytes(target.emit_object(module))


def _cached(assembly: str) -> bytes:
    """A file opens with the digest of its code: damaged machine code must never be run."""
    from platformdirs import user_cache_path

    folder = Path(os.environ.get("DECSIM_CACHE") or user_cache_path("decsim", appauthor=False))
    key = repr((_host(), _llvm().llvm_version_info, assembly))
    path = folder / f"{hashlib.sha256(key.encode()).hexdigest()}.native"
    with suppress(OSError):
        stored = path.read_bytes()
        if stored[:32] == hashlib.sha256(stored[32:]).digest():
            return stored[32:]
    code = _compile(assembly)
    with suppress(OSError, DecsimError):  # without a cache it is only slower
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_bytes(path, hashlib.sha256(code).digest() + code)
        for old in sorted(folder.glob("*.native"), key=os.path.getmtime)[:-CACHED_FILES]:
            old.unlink()
    return code
