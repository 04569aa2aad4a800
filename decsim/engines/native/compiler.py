"""LLVM assembly → machine code in this process, by way of a cache on disk."""

from contextlib import suppress
from functools import cache
from typing import Any

from decsim.host.cache import cached


@cache
def why_unavailable() -> str | None:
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
        key = _host(), llvm.llvm_version_info, assembly
        code = cached("native", key, lambda: _compile(assembly))
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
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
    with suppress(RuntimeError):  # not every system reports them
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _target() -> Any:
    """A new target machine, since an execution engine takes ownership of the one it is given."""
    triple, cpu, features = _host()
    return _llvm().Target.from_triple(triple).create_target_machine(cpu, features, opt=1, jit=True)


def _compile(assembly: str) -> bytes:
    llvm, target = _llvm(), _target()
    # A context frees its modules, so the module must go first, whatever the collector would do.
    with llvm.create_context() as context, llvm.parse_assembly(assembly, context) as module:
        module.triple, module.data_layout = target.triple, str(target.target_data)
        module.verify()
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, llvm.create_pass_builder(target, llvm.create_pipeline_tuning_options(1)))
        return bytes(target.emit_object(module))
