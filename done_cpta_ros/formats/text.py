"""Turns a file into text, whichever way an editor or a spreadsheet has saved it."""

from __future__ import annotations

import codecs
import os
import re
import unicodedata
from collections.abc import Sequence

from done_cpta_ros.errors import InputError

FilePath = str | os.PathLike[str]

MEGABYTE = 2**20
GUESSED_ENCODING = "Windows-1252"  # for a file that is not Unicode

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_FOR_FILES = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7")
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Western words have few accents in a row; Cyrillic, Greek and Asian code pages give long runs.
_OTHER_SCRIPT = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")


def read_text(path: FilePath, limit: int) -> str:
    """The text of a file of at most `limit` bytes, with `\\n` between its lines."""
    return decode(read_bytes(path, limit), os.fspath(path))


def read_bytes(path: FilePath, limit: int) -> bytes:
    """The content of a file or pipe. Nothing is read past `limit` bytes."""
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{os.fspath(path)!r} is not a valid file name") from None
    check_size(data, os.fspath(path), limit)
    return data


def check_size(data: bytes, name: str, limit: int) -> None:
    """Refuse more than `limit` bytes."""
    if len(data) > limit:
        size = f"{limit / MEGABYTE:g} MiB" if limit >= MEGABYTE else f"{limit} bytes"
        raise InputError(f"{name}: the file is larger than the limit of {size}")


def decode(data: bytes, name: str, encoding: str = "") -> str:
    """The text, in the given encoding or else the one found. `name` is what errors call it."""
    encoding = encoding or find_encoding(data, name)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(
            f"{name}: byte {error.start} is not valid {encoding} text; save the file as UTF-8"
        ) from None
    if "\0" in text:
        raise InputError(f"{name}: this is not a text file: it holds a zero byte")
    # Files that were joined keep a mark in the middle; DOS tools end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    # An accent may be saved as a character of its own, and the name must still match.
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def find_encoding(data: bytes, name: str, named: str = "", advice: str = "") -> str:
    """What a byte-order mark says, else `named`, else UTF-16, UTF-8 or Windows-1252 as fits."""
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{name}: this is a workbook or an archive; save it as CSV or plain text")
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")
    if encoding := marked or named or _unmarked_utf16(data):
        return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        # Windows-1252 hardly ever forms a UTF-8 letter by chance.
        mixed = not data.decode("utf-8", errors="ignore").isascii()
        if mixed or _OTHER_SCRIPT.search(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{name}, line {line}: the file is neither all UTF-8 nor Windows-1252; "
                f"save it as UTF-8{advice}"
            ) from None
        return GUESSED_ENCODING
    return "utf-8"


def check_encoding(name: str) -> str:
    """Python's name for a text encoding, or InputError."""
    try:
        known = codecs.lookup(name).name
        if known not in _NOT_FOR_FILES:
            "a".encode(known)  # refuses the likes of zlib
            return known
    except (LookupError, ValueError):
        pass
    raise InputError(f"{quoted(name)} is not an encoding such as utf-8, cp1251, shift_jis or gbk")


def quoted(text: str) -> str:
    """A user's text as an error shows it: short, and on one line."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def listed(texts: Sequence[str], most: int = 12) -> str:
    """Users' texts in a sentence, without the end of a long list."""
    shown = [quoted(text) for text in texts[:most]]
    if len(texts) > most:
        shown.append(f"{len(texts) - most} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def _unmarked_utf16(data: bytes) -> str:
    # It shows in the zero half of each ASCII letter.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 >= 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""
