"""Finds the header and the rows in a CSV file as a spreadsheet or a person has saved it."""

from __future__ import annotations

import csv
import difflib
import io
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.safe_csv import unprotect
from done_cpta_ros.formats.text import quoted

MAX_TITLE_LINES = 50
MAX_COLUMNS = 1_000

_DELIMITERS = ",;\t|"
_EXCEL_TEXT = re.compile(r'="([^"]*)"')  # how exports keep a spreadsheet from reading 010 as 10


class Row(NamedTuple):
    """The cells of the known columns that are not empty."""

    number: int  # from 1, as a spreadsheet or an editor counts
    cells: dict[str, str]


class Table(NamedTuple):
    """What stands under the header, without empty rows."""

    header: Row
    delimiter: str
    rows: list[Row]


def parse_table(text: str, name: str, columns: Mapping[str, str], max_rows: int) -> Table:
    """Read the `columns`, given with the unit that a header may add in brackets.

    Other columns are ignored, unless one looks like a misspelling of a column that is absent.
    """
    if not text.strip():
        raise InputError(f"{name}: the file is empty")
    lines = text.split("\n", MAX_TITLE_LINES)
    start, delimiter = _find_header(lines[:MAX_TITLE_LINES], name, columns)
    records = _records("\n".join(lines[start:]), start + 1, delimiter, name)
    number, titles = next(records)
    places = _places(titles, f"{name}, row {number}", columns)
    width = max(index for index, title in enumerate(titles) if title) + 1
    header = Row(number, {column: titles[index] for column, index in places.items()})

    rows: list[Row] = []
    for number, record in records:
        if record == titles:  # two exports, one after the other
            continue
        if any(record[width:]):
            hint = "; put quotes round a value that holds a comma" if delimiter == "," else ""
            raise InputError(f"{name}, row {number}: there are more cells than columns{hint}")
        if len(rows) == max_rows:
            raise InputError(f"{name}, row {number}: the limit is {max_rows} rows")
        cells = {column: record[i] for column, i in places.items() if i < len(record) and record[i]}
        rows.append(Row(number, cells))
    return Table(header, delimiter, rows)


def _find_header(lines: list[str], name: str, columns: Mapping[str, str]) -> tuple[int, str]:
    """The line, and the delimiter, that show the most column names."""
    most, found = 1, None
    for index, line in enumerate(lines):
        for delimiter in _DELIMITERS:
            titles = line[:100_000].replace('"', "").split(delimiter)[:MAX_COLUMNS]
            count = len({_column(title, columns) for title in titles} & columns.keys())
            if count > most:
                most, found = count, (index, delimiter)
    if found is None:
        raise InputError(
            f"{name}: no header in the first {MAX_TITLE_LINES} rows; "
            f"the columns are {', '.join(columns)}"
        )
    return found


def _records(text: str, first: int, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = first
    try:
        for record in reader:
            if len(record) > MAX_COLUMNS and any(record[MAX_COLUMNS:]):
                raise InputError(f"{name}, row {number}: the limit is {MAX_COLUMNS} columns")
            if "".join(record).strip():
                yield number, [_cell(cell) for cell in record[:MAX_COLUMNS]]
            number = first + reader.line_num
    except csv.Error as error:
        raise InputError(
            f"{name}, row {number}: not valid CSV ({error}); look for a stray or missing quote"
        ) from None


def _cell(cell: str) -> str:
    cell = cell.strip()
    wrapped = _EXCEL_TEXT.fullmatch(cell)
    return wrapped[1] if wrapped else unprotect(cell)


def _column(title: str, columns: Mapping[str, str]) -> str:
    words = re.findall(r"[^\W_]+", title[:100].lower())
    if len(words) > 1 and columns.get("_".join(words[:-1])) == words[-1]:
        words.pop()
    spelt = "_".join(words)
    return next((column for column in columns if column.replace("_", "") == spelt), spelt)


def _places(titles: list[str], where: str, columns: Mapping[str, str]) -> dict[str, int]:
    names = [_column(title, columns) for title in titles]
    absent = [column for column in columns if column not in names]
    places = {}
    for index, column in enumerate(names):
        if column in places:
            raise InputError(f"{where}: the column {column!r} is there twice")
        if column in columns:
            places[column] = index
        elif close := difflib.get_close_matches(column, absent, n=1, cutoff=0.65):
            raise InputError(
                f"{where}: unknown column {quoted(titles[index])}; did you mean {close[0]!r}?"
            )
    return places
