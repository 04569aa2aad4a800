import pytest

SOURCES = {
    "square.uasm": """\
.entry square(X)
.computes "x*x"
        fmul    X, X, X
        goto    round
""",
    "parts.uasm": """\
.state total, stack[2]
.entry keep(X) -> none
        save    X, total
        return
.entry pair(X, Y) -> Y, X
        return
.entry turns(X)                 ; X.e turns
        eset    i6, X.e
.bound 3
.again: esub    i6, i6, 1 | goto .again if greater
        return
.entry twice(X)
        call    turns
        call    turns
        return
.entry spin(X)
.again: goto    .again
.entry count(X)
.again: add     r11, r11, X | goto .again
.entry deep(X)
        call    deep
        return
""",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in SOURCES.items():
        (tmp_path / name).write_text(text)
    return tmp_path
