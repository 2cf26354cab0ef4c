"""Writes CSV in which no text can run as a spreadsheet's formula."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from done_cpta_ros.formats.output import writing
from done_cpta_ros.formats.text import FilePath

Cell = str | float | None

# A spreadsheet set to another delimiter starts new cells inside ours, hence all these places.
_CELL_START = r"(^|[;\t\r\n])"
_FORMULA = r"""(?=['" ]*[=+\-@])"""


def write_csv(path: FilePath, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """Write UTF-8 CSV. Pass numbers as numbers: a text such as `-1` gains an apostrophe."""
    with writing(Path(path)), open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(_protect, header))
        writer.writerows(map(_protect, row) for row in rows)


def unprotect(cell: str) -> str:
    """The text that `write_csv` was given for this cell."""
    return re.sub(f"{_CELL_START}'{_FORMULA}", r"\1", cell) if "'" in cell else cell


def _protect(cell: Cell) -> Cell:
    return re.sub(_CELL_START + _FORMULA, r"\1'", cell) if isinstance(cell, str) else cell
