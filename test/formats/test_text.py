import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.text import decode, read_text

TEXT = "Größe: 5 €\nnext\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_way_to_save_gives_the_same_text(encoding, newline):
    assert decode(TEXT.replace("\n", newline).encode(encoding), "f") == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04rest", "workbook"),
        (b"some text with a \0 in it", "not a text file"),
        (b"abc\x81", "byte 3"),
        (TEXT.encode("utf-16")[:-1], "not valid utf-16"),
        (TEXT.encode() + TEXT.encode("cp1252"), "line 3: the file is neither"),
        (TEXT.encode("cp1252") + TEXT.encode(), "line 1: the file is neither"),
        ("Склад".encode("cp1251"), "save it as UTF-8"),
    ],
)
def test_what_is_not_text_is_refused_with_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "f")


def test_an_accent_saved_apart_joins_its_letter():
    assert decode("Su\u0308d".encode(), "f") == "S\u00fcd"


def test_the_limit_is_exact(tmp_path):
    (path := tmp_path / "f").write_text("12345")
    assert read_text(path, 5) == "12345"
    with pytest.raises(InputError, match="limit of 4 bytes"):
        read_text(path, 4)


@pytest.mark.parametrize("name", ["missing", "."])
def test_an_unreadable_file_is_named(tmp_path, name):
    with pytest.raises(InputError, match=f"{tmp_path.name}.*cannot be read"):
        read_text(tmp_path / name, 10)
