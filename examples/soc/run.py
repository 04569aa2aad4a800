"""Build the SoC and its program, simulate them, and print the clocks. See README.md."""

import argparse
import hashlib
import shutil
import struct
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

import decsim

HERE = Path(__file__).resolve().parent
FUNCTIONS = ["add", "mul", "div", "fma", "quantize", "sqrt", "exp", "ln"]
GCC = "riscv64-unknown-elf-gcc"
TARGET = ["-march=rv32im", "-mabi=ilp32", "--specs=picolibc.specs", "--picolibc-buildtype=release"]
# decNumber reads its bytes through pointers to words.
CFLAGS = [*TARGET, "-O2", "-fno-strict-aliasing", "-ffunction-sections", "-fdata-sections"]
# picolibc's linker script wants two regions, which are the halves of soc.v's RAM.
LAYOUT = {"flash": 0, "flash_size": 0x30000, "ram": 0x30000, "ram_size": 0x10000}
MODULES = ["decContext", "decDouble", "decQuad", "decNumber", "dpd/decimal64"]
SOURCE_PACKAGE = "gcc-12-source"


class Missing(Exception):
    """A program or a package is not on this machine. The message says how to get it."""


def run(command: list[str | Path], folder: Path) -> None:
    """Run a step of the build, whose output is shown only if it fails."""
    done = subprocess.run(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    if done.returncode:
        sys.exit(f"{done.stdout}error: {command[0]} failed")


def run_if_changed(command: list[str | Path], inputs: Iterable[Path], product: Path) -> None:
    """Run a command in its product's folder, unless the same command and inputs made that."""
    digest = hashlib.sha256(repr(command).encode())
    for path in sorted(inputs):
        digest.update(path.read_bytes())
    stamp = product.with_suffix(".sha256")
    if not (product.exists() and stamp.exists() and stamp.read_bytes() == digest.digest()):
        print(f"Building {product.name}", file=sys.stderr)
        product.parent.mkdir(exist_ok=True)
        stamp.unlink(missing_ok=True)
        run(command, product.parent)
        stamp.write_bytes(digest.digest())


def check_installed() -> None:
    if not (find_spec("amaranth") and find_spec("pythondata_cpu_picorv32")):
        raise Missing("the extra 'soc'. In the source tree: pip install '.[soc]'")
    packages = [program for program in ("g++", "make", "verilator") if not shutil.which(program)]
    probe = [GCC, *TARGET, "-E", "-"]
    if not shutil.which(GCC):
        packages += ["gcc-riscv64-unknown-elf", "picolibc-riscv64-unknown-elf"]
    elif subprocess.run(probe, input=b"", capture_output=True).returncode:
        packages += ["picolibc-riscv64-unknown-elf"]
    if packages:
        raise Missing(f"programs. On Debian: sudo apt-get install {' '.join(packages)}")


def fetch_decnumber(build: Path) -> Path:
    """Unpack libdecnumber from Debian's package of GCC's source, which is not installed."""
    folder = build / "libdecnumber"
    if folder.exists():
        return folder
    print(f"Fetching decNumber from Debian's {SOURCE_PACKAGE} (83 MB)", file=sys.stderr)
    with tempfile.TemporaryDirectory(dir=build) as name:
        scratch, download = Path(name), ["apt-get", "download", SOURCE_PACKAGE]
        if (
            not shutil.which("apt-get")
            or subprocess.run(download, cwd=scratch, capture_output=True).returncode
        ):
            raise Missing(
                f"decNumber, since '{' '.join(download)}' failed. Try 'sudo apt-get update', "
                "or give --decnumber the folder libdecnumber of GCC's source"
            )
        run(["dpkg-deb", "--extract", *scratch.glob("*.deb"), "."], scratch)
        with tarfile.open(next(scratch.glob("usr/src/*/gcc-*.tar.xz")), "r|xz") as archive:
            for member in archive:
                parts = Path(member.name).parts[1:]
                if member.isfile() and parts[:1] == (folder.name,) and ".." not in parts:
                    path = scratch.joinpath(*parts)
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_bytes(archive.extractfile(member).read())
        return (scratch / folder.name).rename(folder)


def build_program(build: Path, decnumber: Path) -> None:
    """Compile program.c and decNumber with the same flags, into program.hex."""
    # These stand for what GCC's configure script would write.
    (build / "config.h").write_text("")
    (build / "gstdint.h").write_text("#include <stdint.h>\n")
    folders = build, build / "core", decnumber, decnumber / "dpd"
    gcc = [GCC, *CFLAGS, *(f"-I{folder}" for folder in folders)]
    objects = [build / f"{Path(module).name}.o" for module in MODULES]
    for module, product in zip(MODULES, objects, strict=True):
        run_if_changed([*gcc, "-c", decnumber / f"{module}.c"], decnumber.rglob("*.[ch]"), product)
    layout = [f"-Wl,--defsym=__{name}={value}" for name, value in LAYOUT.items()]
    link = ["--crt0=hosted", "-DPICOLIBC_INTEGER_PRINTF_SCANF", "-Wl,--defsym=__stack_size=8192"]
    link += ["-Wl,--allow-multiple-definition"]  # decQuad and decimal64 both hold decDPD.h's tables
    run([*gcc, *link, *layout, "-o", "program.elf", HERE / "program.c", *objects], build)
    run(["riscv64-unknown-elf-objcopy", "-O", "binary", "program.elf", "program.bin"], build)
    image = (build / "program.bin").read_bytes()
    words = struct.iter_unpack("<I", image + bytes(-len(image) % 4))
    (build / "program.hex").write_text("".join(f"{word:08x}\n" for (word,) in words))


def build_simulator(build: Path) -> Path:
    import pythondata_cpu_picorv32 as picorv32

    core, simulator = build / "core", build / "verilated" / "Vsoc"
    sources = [HERE / "bench.cpp", HERE / "soc.v", Path(picorv32.data_file("picorv32.v"))]
    sources += [core / "decsim.v", core / "decsim_wishbone.v"]
    options = ["--cc", "--exe", "--build", "-O3", "--top-module", "soc", "--Mdir", "."]
    options += ["--timescale", "1ns/1ps", "-Wno-fatal", f"-I{core}"]
    run_if_changed(["verilator", *options, *sources], [*sources, core / "decsim.vh"], simulator)
    return simulator


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--build",
        type=Path,
        default=HERE.parents[1] / "build" / "soc",
        help="where builds are kept",
    )
    parser.add_argument("--decnumber", type=Path, help="the folder libdecnumber of GCC's source")
    arguments = parser.parse_args()
    if arguments.decnumber and not (arguments.decnumber / "dpd" / "decimal64.c").exists():
        parser.error(f"{arguments.decnumber} is not GCC's libdecnumber: it has no dpd/decimal64.c")
    build = arguments.build.resolve()
    build.mkdir(parents=True, exist_ok=True)
    try:
        check_installed()
        decnumber = arguments.decnumber or fetch_decnumber(build)
    except Missing as missing:
        sys.exit(f"missing: {missing}")

    print("Writing the core", file=sys.stderr)
    computer = decsim.Computer(
        firmware="decimal64", settings={"rounding": "dynamic"}, only=FUNCTIONS
    )
    decsim.write_rtl(computer, build / "core", bus="wishbone")
    build_program(build, decnumber.resolve())
    simulator = build_simulator(build)
    print("Simulating", file=sys.stderr)
    return subprocess.run([simulator], cwd=build).returncode


if __name__ == "__main__":
    sys.exit(main())
