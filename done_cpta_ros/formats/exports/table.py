"""What a CSV file and a workbook have in common: a header, and rows of cells under it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

MAX_TITLE_LINES = 50
MAX_COLUMNS = 1_000

Record = tuple[int, list[str]]  # a row's number from 1, as a spreadsheet counts, and its cells
Recognise = Callable[[Sequence[str]], int]  # how many known columns a row's cells name

_NUMBER = re.compile(r"[-+]?[\d.,]+")


class Number(str):
    """A workbook's number: the text that it shows, and a value that needs no decimal mark."""

    value: float


class Unusable(str):
    """Stands for a cell that cannot be read, and says why. In an ignored column it does no harm."""


@dataclass(frozen=True)
class Table:
    """The records can be gone through once. None of them is empty."""

    name: str  # what errors call it
    header: int
    titles: list[str]
    records: Iterator[Record]
    decimal: str = ""  # the decimal mark to assume if the numbers show none
    delimiter: str = ""
    encoding: str = ""
    sheet: str = ""


def header_rank(cells: Sequence[str], recognise: Recognise) -> tuple[int, int]:
    """How much a row looks like the header: by its known names, or else by its many words."""
    if (known := recognise(cells)) > 1:
        return known, 0
    words = [cell.strip() for cell in cells if cell.strip()]
    return 0, 0 if len(words) < 2 or any(map(_NUMBER.fullmatch, words)) else len(words)
