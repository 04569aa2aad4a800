import os

import pytest

from decsim.errors import DecsimError
from decsim.text import files
from decsim.text.files import read_lines, read_text
from decsim.text.writing import write_directory, write_text

TEXT = "sin 0.5 ; синус\n\nlog10 2\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "input.txt"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_every_encoding_reads_as_a_clean_file(path, encoding, mark, ending):
    path.write_bytes((mark + TEXT.replace("\n", ending)).encode(encoding))
    assert read_text(path) == TEXT
    assert list(read_lines(path)) == TEXT.splitlines()


def test_a_legacy_code_page(path):
    path.write_bytes("sin 30 ; 30°\n".encode("cp1252") + "cos 1 ; Ѓ".encode("cp1251"))
    assert list(read_lines(path)) == ["sin 30 ; 30°", "cos 1 ; \ufffd"]


def test_an_empty_file(path):
    path.touch()
    assert read_text(path) == ""


@pytest.mark.parametrize("data", [bytes(range(256)), b"\xff\xfea\x00b", b"a\nb\x00\n"])
def test_binary_and_damaged_files_are_refused(path, data):
    path.write_bytes(data)
    with pytest.raises(DecsimError, match=r"input\.txt.*not (a )?text"):
        read_text(path)


def test_unreadable_files(path):
    with pytest.raises(DecsimError, match=r"cannot read .*input\.txt: no such file"):
        read_text(path)
    with pytest.raises(DecsimError, match="cannot read"):
        read_text(path.parent)


def test_the_size_limit_spares_streams(path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_SIZE", 100)
    path.write_text("sin 1\n" * 50)
    assert len(list(read_lines(path))) == 50
    with pytest.raises(DecsimError, match="larger than"):
        read_text(path)


def test_an_endless_line_is_refused(path):
    path.write_text("ok\n" + "9" * (files.MAX_LINE_LENGTH + 1))
    with pytest.raises(DecsimError, match=":2: line longer"):
        list(read_lines(path))


def test_writing_keeps_links_and_modes(path):
    path.write_text("old")
    path.chmod(0o600)
    link = path.with_name("link")
    link.symlink_to(path)
    write_text(link, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)


def test_a_failed_write_destroys_nothing(path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(DecsimError, match=r"cannot write .*no space left"):
        write_text(path, "new")
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def test_a_directory_is_written_whole_or_not_at_all(tmp_path):
    (tmp_path / "old").write_text("old")
    (tmp_path / "blocked").mkdir()
    texts = {"old": "new", "a/b/c": "new", "blocked": "new"}
    with pytest.raises(DecsimError, match=r"cannot write .*blocked"):
        write_directory(tmp_path, texts)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["blocked", "old"]
    assert (tmp_path / "old").read_text() == "old"
    (tmp_path / "blocked").rmdir()
    write_directory(tmp_path, texts)
    assert {name: (tmp_path / name).read_text() for name in texts} == texts


def test_the_file_behind_a_descriptor_is_added_to(path):
    path.write_text("log\n")
    with path.open("a") as log:
        write_text(f"/dev/fd/{log.fileno()}", "more\n")
    assert path.read_text() == "log\nmore\n"


def test_a_workbook_is_named_as_one(path):
    path.write_bytes(b"PK\x03\x04\x14\x00")
    with pytest.raises(DecsimError, match=r"workbook.*save it as text or CSV"):
        read_text(path)
