"""Turns what a workbook stores for a cell into what its user sees there."""

from __future__ import annotations

import math
import re
import unicodedata

from done_cpta_ros.formats.exports.table import Number, Unusable

# The formats that a workbook refers to by number alone (ECMA-376, numFmt), where they matter here.
_DATES = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59))
BUILT_IN_FORMATS = {"2": "0.00", **{str(number): "d" for number in _DATES}}

DATE = Unusable("the cell holds a date or a time; format the column as text or as a number")
UNCALCULATED = Unusable(
    "the cell holds a formula without its result; open the workbook in a spreadsheet, "
    "recalculate and save it"
)

_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
_DIGITS_AND_LITERALS = re.compile(r'(0|-|"[^"0]*"|\\[^0])+')
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


def text_cell(stored: str) -> str:
    """Text as `decode` would give it."""
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), stored)
    return unicodedata.normalize("NFC", text.strip())


def shows_date(number_format: str) -> bool:
    return re.search("[dmyhs]", _LITERAL.sub("", number_format), re.IGNORECASE) is not None


def number_cell(stored: str, number_format: str) -> Number:
    """A number, spelt as an id needs it: 1001 without `.0`, and 7 as 007 if it is shown so."""
    value = float(stored)
    if not math.isfinite(value):
        raise ValueError("a number is not finite")
    text = f"{value:.15g}"  # a spreadsheet keeps 15 digits
    if text.isdigit() and _DIGITS_AND_LITERALS.fullmatch(number_format):
        text = _padded(text, re.sub(r'["\\]', "", number_format))
    elif "." in text and re.fullmatch(r"0\.0+", number_format):
        text = text.ljust(text.index(".") + len(number_format) - 1, "0")
    cell = Number(text)
    cell.value = value
    return cell


def _padded(digits: str, pattern: str) -> str:
    """The digits in the places of the pattern's zeros. The first place takes any surplus."""
    prefix, *literals = pattern.split("0")
    digits = digits.zfill(len(literals))
    first = len(digits) - len(literals) + 1
    places = [digits[:first], *digits[first:]]
    return prefix + "".join(map(str.__add__, places, literals))
