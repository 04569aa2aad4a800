"""The store: its two operations, its declaration, and that a machine without one is unchanged."""

from decimal import Decimal

import pytest
from machines import bare

from decsim import Computer, DecsimError

ENGINES = pytest.mark.parametrize("engine", ["reference", "native"])


@ENGINES
def test_a_word_holds_sign_exponent_and_carry_tetrad_and_takes_one_clock(engine):
    body = """add X, X, X | eset i0, 63
        save X, i0
        move X, Y
        recall X, 63
        shr X, X, 1 | eadd X.e, X.e, 1 | return"""
    result = bare(body, engine=engine, store=64, digits=34, guard=14).call("f", "-7.5e-30", 1)
    assert (result.value, result.cycles) == (Decimal("-1.5e-29"), 5)


@ENGINES
@pytest.mark.parametrize("place", [-1, 4, 64, 256, -32768])
def test_a_word_outside_the_store_reads_zero_and_ignores_save(engine, place):
    body = f"""save Y, 0 | eset i0, {place}
        save X, i0
        recall X, i0
        recall Y, 0
        add X, X, Y | eadd X.e, X.e, Y.e | return"""
    assert bare(body, engine=engine, store=4).call("f", -7, 2).value == 2


@ENGINES
def test_each_call_finds_the_store_cleared(engine):
    machine = bare("recall Y, 1\nsave X, 1\nmove X, Y | return", engine=engine, store=2)
    assert [machine.call("f", x, 1).value for x in (5, 6)] == [0, 0]
    assert [result.value for result in machine.map("f", [5, 6], [1, 1])] == [0, 0]


@pytest.mark.parametrize(
    ("body", "store", "message"),
    [
        ("save X, 0 | return", 0, "this machine has no store"),
        ("save X, 4 | return", 4, "numbered from 0 to 3"),
        ("recall X, -1 | return", 4, "numbered from 0 to 3"),
        ("recall X, 0 | eset X.e, 1 | return", 4, "also writes r1.e"),
        ("save X, 0 | move X, Y | return", 4, "two operations for the bus"),
        ("return", 65, "a whole number from 1 to 64"),
        ("return", 1.5, "a whole number from 1 to 64"),
        ("return\n.store 2", 2, "a second '.store'"),
        ("return\n.if 1\n.store 2\n.end", 0, "top level of main.uasm"),
    ],
)
def test_errors(body, store, message):
    with pytest.raises(DecsimError, match=message):
        bare(body, store=store)


def test_a_loaded_file_cannot_declare_a_store(tmp_path):
    (tmp_path / "mine.uasm").write_text(".store 4\n")
    with pytest.raises(DecsimError, match=r"top level of main\.uasm"):
        Computer(load=tmp_path / "mine.uasm")


@pytest.mark.parametrize("store", [0, 2])
def test_save_and_recall_are_free_as_names(store):
    body = """.macro save a
        move recall, a
        .end
        .define recall = r5
        save Y
        goto save
        save: move r1, recall | return"""
    assert bare(body, store=store).call("f", 1, 2).value == 2


def test_a_users_macro_does_not_replace_the_operation_in_the_firmwares_macros(tmp_path):
    (tmp_path / "main.uasm").write_text(".store 1\n.macro keep a\nsave a, 0\n.end\n")
    (tmp_path / "mine.uasm").write_text(
        ".macro save a\nkeep a\n.end\n.entry f(X, Y)\nsave Y\nrecall X, 0 | return\n"
    )
    assert Computer(firmware=tmp_path, load=tmp_path / "mine.uasm").call("f", 1, 2).value == 2


def test_a_machine_without_a_store_keeps_its_released_words_and_fingerprint():
    image = bare("move X, Y | return", multiplier_clocks=2).image
    assert (image.word_bits, image.words) == (
        179,
        (0x400006000000430000000000000000000000000000000,),
    )
    assert image.fingerprint.startswith("7eb0cd5475701110")


def test_the_fingerprint_tells_stores_and_arrays_apart():
    machines = [{"store": 1}, {"store": 2}]
    machines += [{"multiplier": "array", "multiplier_clocks": clocks} for clocks in (1, 2)]
    assert len({bare("return", **keys).image.fingerprint for keys in machines}) == 4
