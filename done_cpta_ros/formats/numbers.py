"""Reads numbers as people write them, with a decimal point or a decimal comma."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.text import quoted

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9]\d{0,2}(?P<gap>[.,' _\u00a0\u202f\u2019])\d{3}(?:(?P=gap)\d{3})*)"
    r"(?:(?!(?P=gap))[.,](?P<fraction>\d+))?",
    re.ASCII,
)
# 1,250 is a little over one in Berlin and over a thousand in Boston.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_MAX_LENGTH = 100


def parse_number(text: str, decimal: str = ".") -> float:
    """A finite number. `decimal` is the file's decimal mark, or empty if that is not known.

    Either mark is read where the number leaves no doubt. InputError says why it is refused.
    """
    word = text.strip().replace("\u2212", "-")
    if len(word) > _MAX_LENGTH:
        raise InputError(f"{quoted(text)} is not a number")
    if (either := _EITHER.fullmatch(word)) and either[1] != decimal:
        small, large = word.replace(",", ".") + "0", word.replace(either[1], "")
        raise InputError(f"{quoted(word)} is ambiguous; write {small} or {large}")
    if _PLAIN.fullmatch(word):
        value = float(word.replace(",", "."))
    elif grouped := _GROUPED.fullmatch(word):
        whole = grouped["whole"].replace(grouped["gap"], "")
        value = float(f"{whole}.{grouped['fraction'] or 0}")
    else:
        raise InputError(f"{quoted(text)} is not a number")
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is too large")
    return value


def parse_integer(text: str, decimal: str = ".") -> int:
    """A whole number, which a spreadsheet may have written as `2.0`."""
    value = parse_number(text, decimal)
    if not value.is_integer():
        raise InputError(f"{quoted(text)} is not a whole number")
    return int(value)


def decimal_mark(numbers: Iterable[str], usual: str) -> str:
    """The decimal mark that a file's numbers show: `usual` if none does, empty if both occur."""
    marks = set()
    for word in numbers:
        mark = max(".,", key=word.rfind)
        if word.count(mark) == 1 and not _EITHER.fullmatch(word):
            marks.add(mark)
    if len(marks) == 2:
        return ""
    return marks.pop() if marks else usual
