#!/bin/sh
# See that some programs are on the PATH. Each has a Debian package of its own name.
#
#     sh tools/need_programs.sh PROGRAM...
#
# As root, or with CI set, the missing ones are installed. Anyone else is told the command.
# Only with CI set is it an error if that fails, as it does without a network.
set -eu

present() {
    case "$1" in
        python3-venv) "${PYTHON:-python3}" -c "import ensurepip" ;;
        libpython3-dev) "${VENV:-.venv}/bin/find_libpython" ;;  # cocotb embeds Python in a simulator
        nodejs) command -v node ;;
        libintelrdfpmath-dev) test -f "$(gcc -print-file-name=libbidgcc000.a)" ;;
        gcc-riscv64-unknown-elf) command -v riscv64-unknown-elf-gcc ;;
        picolibc-riscv64-unknown-elf) riscv64-unknown-elf-gcc --specs=picolibc.specs -E - </dev/null ;;
        chromium) command -v chromium || command -v chromium-browser ;;
        *) command -v "$1" ;;
    esac
}

missing=""
for program in "$@"; do
    if ! present "$program" >/dev/null 2>&1; then missing="$missing $program"; fi
done
[ -n "$missing" ] || exit 0

if [ "$(id -u)" = 0 ]; then as_root=""; else as_root=sudo; fi
if ! command -v apt-get >/dev/null || { [ -n "$as_root" ] && [ -z "${CI:-}" ]; }; then
    echo "Missing:$missing. What needs them will be skipped, or fail." >&2
    echo "On Debian, get them with: sudo apt-get install$missing" >&2
    exit 0
fi
echo "Installing$missing"
if $as_root apt-get update -qq &&
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq $missing; then
    exit 0
fi
echo "Could not install$missing. What needs them will be skipped, or fail." >&2
[ -z "${CI:-}" ]
