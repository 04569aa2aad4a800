"""The IEEE cores on their bus: DPD words and text from C, against decTest and `decimal`."""

import random
from decimal import Decimal

import pytest
from programs import unavailable
from rtl.bus_host import (
    DIVIDE_BY_ZERO,
    DONE,
    INEXACT,
    INVALID,
    NOT_A_NUMBER,
    OTHER_CORE,
    OUT_OF_RANGE,
    PROGRAMS,
    TOO_LONG,
    UNKNOWN_FUNCTION,
    WRONG_COUNT,
    Host,
    code,
    run,
    status_of,
)
from rtl.interruptions import check_interruptions
from vectors import OUTSIDE

import decsim
from decsim.lab.testing import dectest
from decsim.lab.testing.statements import FormatCase
from decsim.machine.modes import MODES
from decsim.machine.numbers import ieee

pytestmark = [pytest.mark.hardware, pytest.mark.needs(*PROGRAMS)]

FOLDER = OUTSIDE["dectest.tsv"] / "dectest"
CASES_A_FILE = 40  # but all of those on encodings
OWN = """\
.state last
.entry pair(X, Y) -> X, Y
        save    X, last         | return
"""
ARITHMETIC = """
    add sub mul div fma abs plus minus rem remnear divideint quantize samequantum scaleb logb reduce
    canonical tointegralx cmp comparesig comparetotal comparetotmag min max minmag maxmag nextplus
    nextminus nexttoward copy copyabs copynegate copysign class shift rotate logical_and logical_or
    logical_xor logical_invert
"""
# The prefix of each format's files, and its core's functions
FORMATS = {
    32: ("ds", "canonical plus fma div pair"),
    64: ("dd", ARITHMETIC),
    128: ("dq", ARITHMETIC),
}


class IeeeHost(Host):
    def __init__(self, bits, folder):
        (source := folder / "own.uasm").write_text(OWN)
        computer = decsim.Computer(
            firmware=f"decimal{bits}",
            settings={"rounding": "dynamic"},
            load=source,
            only=FORMATS[bits][1].split(),
        )
        super().__init__(computer, folder, f"decsim_d{bits}")
        self.bits = bits

    def spelled(self, number):
        """A number, or a word such as #a23003d0, as the host takes it."""
        text = str(number)
        word = int(text[1:], 16) if text[0] == "#" else self.computer.encode(number, "dpd")
        return ".".join(f"{word >> k & 0xFFFFFFFF:08x}" for k in range(0, self.bits, 32))

    def value(self, spelled):
        return self.computer.decode(int("".join(reversed(spelled.split("."))), 16), "dpd")


@pytest.fixture(scope="module")
def built():
    return {}


@pytest.fixture(params=FORMATS)
def host(request, built, tmp_path_factory):
    if (bits := request.param) not in built:
        built[bits] = IeeeHost(bits, tmp_path_factory.mktemp(f"decimal{bits}"))
    return built[bits]


def sample(file, host):
    """Cases with their rounding. One whose operand is not of the format cannot be on the bus."""
    held = ieee.context(host.computer.description).create_decimal
    formats = dectest.formats(f"decimal{host.bits}")
    cases = [
        (section.options["settings"]["rounding"], case)
        for section in dectest.sections(file.read_text("latin-1"), file.name, FOLDER, formats)
        for case in section.lines
        if isinstance(case, FormatCase) and all(str(held(x)) == str(x) for x in case.args)
    ]
    if file.stem[2:] in ("Encode", "Canonical") or len(cases) <= CASES_A_FILE:
        return cases
    return random.Random(0).sample(cases, CASES_A_FILE)


def test_a_sample_of_every_dectest_file_passes_through_the_bus(host):
    if not (files := sorted(FOLDER.glob(f"{FORMATS[host.bits][0]}*.decTest"))):
        unavailable("../shared/vectors/dectest/ is absent")
    samples = [sample(file, host) for file in files]
    assert all(samples)
    cases, lines = [each for some in samples for each in some], []
    for rounding, case in cases:
        written = zip(case.text.split()[2:], case.args, strict=False)
        words = (host.spelled(text if text[0] == "#" else arg) for text, arg in written)
        lines.append(f"mode {MODES['rounding'].index(rounding)}")
        lines.append(f"packed {code(case.function)} {' '.join(words)}")
    for (_, case), (status, word) in zip(cases, host.calls(*lines), strict=True):
        assert (status, case.spell(host.value(word))) == (status_of(case.flags), case.due), case
        assert word == host.spelled(host.value(word)), case


def test_any_word_is_read_and_comes_back_canonical(host):
    rng = random.Random(1)
    words = [rng.getrandbits(host.bits - 10) << 10 | declet for declet in range(1024)]
    given = [host.spelled(f"#{word:x}") for word in words]
    found = host.calls(*(f"packed {code('canonical')} {word}" for word in given))
    assert found == [(DONE, host.spelled(host.value(word))) for word in given]


def test_text_keeps_cohorts_and_special_values(host):
    machine, rng = host.computer.description, random.Random(2)
    digits, emax, least = machine.digits, machine.emax, 2 - machine.emax - machine.digits
    texts = ["2.50", "-0", "+.5e1", "1E+3", "0.000001", "0.0000001", "0.00", "-inf", "Infinity"]
    texts += ["nan", "-NaN007", "sNaN", "SNAN" + "9" * (digits - 1), "1" * digits + "000.0"]
    texts += [f"1e{emax}", f"1e{least}", f"1000e{least - 3}", "0e99999999999", "-0e-99999"]
    texts += [
        f"{rng.randrange(10 ** rng.randint(1, digits))}e{rng.randint(-45, 4)}" for _ in range(400)
    ]
    due = [(DONE, str(ieee.context(machine).create_decimal(text))) for text in texts]
    assert host.calls(*(f"text {code('canonical')} {text}" for text in texts)) == due

    wrong = dict.fromkeys(("-", ".", "1e", "1.2.3", "inf1", "nan1.0", "nan1e1", "i"), NOT_A_NUMBER)
    wrong |= dict.fromkeys(("1" * (digits + 1), "nan1" + "0" * (digits - 1)), TOO_LONG)
    wrong |= dict.fromkeys((f"1e{emax + 1}", f"11e{least - 1}", "1e-99999999999"), OUT_OF_RANGE)
    found = host.calls(*(f"text {code('canonical')} {text}" for text in wrong))
    assert found == [(error,) for error in wrong.values()]


def test_a_result_comes_with_any_flag_and_a_nan_with_any_error(host):
    one, nan = host.spelled(1), host.spelled("NaN")
    assert host.calls(
        f"fma {' '.join(map(host.spelled, ('1.25', '2.0', '-0.1')))}",
        f"text {code('div')} -1 0",
        f"with {code('fma')} inf 0 1",
        f"text {code('div')} 1",
        f"packed {code('tan')} {one}",
        f"text {code('tan')} 1",
        f"released {code('div')} 1 2",
    ) == [
        (DONE, host.spelled("2.400")),
        (DONE | DIVIDE_BY_ZERO, "-Infinity"),
        (DONE | INVALID, "NaN"),
        (WRONG_COUNT,),
        (UNKNOWN_FUNCTION, nan),
        (UNKNOWN_FUNCTION,),
        (OTHER_CORE,),
    ]


@pytest.mark.parametrize("host", [32], indirect=True)
def test_words_worked_by_hand_and_several_results_and_state(host):
    """−7.50 is a23003d0, and 1 is 22500001. A NaN leaves no second result."""
    assert host(
        f"packed {code('canonical')} a23003d0",
        f"with {code('pair')} -7.5 2",
        "state 0",
        f"with {code('pair')} NaN3 2",
        f"packed {code('pair')} 7c000003 22500001",
    ) == [
        ["2", "a23003d0"],
        ["2", "-7.500000", "2.000000"],
        ["-7.500000"],
        ["2", "NaN3"],
        ["2", "7c000003", "7c000000"],
    ]


@pytest.mark.parametrize("host", [64], indirect=True)
def test_a_reset_or_an_abort_at_any_clock(host):
    x, y, z = map(host.spelled, ("1.234567890123456", "7.000000000000001", "1"))
    due = DONE | INEXACT, host.spelled(Decimal("9.641975230864193"))
    check_interruptions(host, f"fma {x} {y} {z}", due, (host.spelled("NaN"),))


@pytest.mark.needs(*PROGRAMS, "iverilog", "vvp")
def test_a_decimal64_core_passes_its_own_bench(tmp_path):
    computer = decsim.Computer(firmware="decimal64", only="add,mul,fma")
    decsim.write_rtl(computer, tmp_path, bus="wishbone")
    run("verilator --lint-only -Wall --timing decsim.v bench.v", tmp_path)
    run("iverilog -o wrapper decsim.v decsim_wishbone.v", tmp_path)
    run("iverilog -o bench decsim.v bench.v", tmp_path)
    assert "PASS" in run("vvp bench", tmp_path)
