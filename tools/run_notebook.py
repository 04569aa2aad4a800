"""Execute a notebook on this interpreter, and write it as a page. The notebook is not changed.

    python tools/run_notebook.py NOTEBOOK PAGE

It fails if a cell raises an error, or writes to standard error as a display that breaks does.
"""

import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbconvert import HTMLExporter


def execute(notebook: nbformat.NotebookNode) -> None:
    """The kernel opens no port: its sockets are files in a private directory."""
    with tempfile.TemporaryDirectory() as scratch:
        kernels = KernelSpecManager(kernel_dirs=[])  # leaves this interpreter's kernel alone
        manager = AsyncKernelManager(
            kernel_spec_manager=kernels, transport="ipc", ip=f"{scratch}/kernel"
        )
        resources = {"metadata": {"path": scratch}}
        NotebookClient(notebook, manager, timeout=300, resources=resources).execute(cleanup_kc=True)


def main(source: str, page: str) -> None:
    notebook = nbformat.read(source, as_version=4)
    execute(notebook)
    Path(page).parent.mkdir(parents=True, exist_ok=True)
    Path(page).write_text(HTMLExporter().from_notebook_node(notebook)[0], encoding="utf-8")
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if output.output_type == "error" or output.get("name") == "stderr":
                problem = output.get("text") or f"{output.ename}: {output.evalue}"
                sys.exit(f"{source}: cell {cell.execution_count}: {problem}")
    print(f"wrote {page}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
