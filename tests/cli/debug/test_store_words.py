from pathlib import Path

import pytest


@pytest.fixture
def script(decsim):
    def run(commands, store=".store 4"):
        Path("small").mkdir()
        Path("small/main.uasm").write_text(
            f"{store}\n.entry f(X)\n{'save X, 1' if store else 'move r2, X'}\n"
            f"{'recall X, 3 | ' if store else ''}return\n"
        )
        Path("s.dbg").write_text(commands.replace(" / ", "\n"))
        return decsim("debug --firmware small --script s.dbg")

    return run


def test_the_store_is_shown_read_and_set(script):
    status, out, _ = script(
        "break f / f 7 / step / registers / assert store[1] == 7"
        " / set store[3] = 2.5 / continue / assert ans == 2.5"
    )
    assert status == 0
    assert "*store[1]" in out
    assert " store[2]" in out


@pytest.mark.parametrize(
    ("store", "message"), [(".store 4", "run from 0 to 3"), ("", "this machine has no store")]
)
def test_a_word_that_is_not_there(script, store, message):
    status, _, err = script("f 7 / print store[4]", store)
    assert status != 0
    assert message in err
