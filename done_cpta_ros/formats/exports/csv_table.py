"""Finds the header and the rows in a CSV file as a spreadsheet or a person has saved it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.exports.table import (
    MAX_COLUMNS,
    MAX_TITLE_LINES,
    Recognise,
    Record,
    Table,
    header_rank,
)
from done_cpta_ros.formats.safe_csv import unprotect
from done_cpta_ros.formats.text import decode, find_encoding

_DELIMITERS = ",;\t|"
_EXCEL_TEXT = re.compile(r'="([^"]*)"')  # how exports keep a spreadsheet from reading 010 as 10


def csv_table(data: bytes, name: str, recognise: Recognise, encoding: str = "") -> Table:
    """The table under the row that looks most like a header."""
    encoding = find_encoding(data, name, encoding, ", or name its encoding")
    text = decode(data, name, encoding)
    if not text.strip():
        raise InputError(f"{name}: the file is empty")
    lines = text.split("\n", MAX_TITLE_LINES)
    start, delimiter = _find_header(lines[:MAX_TITLE_LINES], name, recognise)
    records = _records("\n".join(lines[start:]), start + 1, delimiter, name)
    # Spreadsheets use semicolons where the comma is the decimal mark.
    decimal = "," if delimiter == ";" else "."
    return Table(name, *next(records), records, decimal, delimiter, encoding)


def _find_header(lines: list[str], name: str, recognise: Recognise) -> tuple[int, str]:
    best, found = (0, 0), None
    for index, line in enumerate(lines):
        for delimiter in _DELIMITERS:
            titles = line[:100_000].replace('"', "").split(delimiter)[:MAX_COLUMNS]
            if (rank := header_rank(titles, recognise)) > best:
                best, found = rank, (index, delimiter)
    if found is None:
        raise InputError(
            f"{name}: no header in the first {MAX_TITLE_LINES} rows; add a row that names the "
            "columns, such as order, location, demand"
        )
    return found


def _records(text: str, first: int, delimiter: str, name: str) -> Iterator[Record]:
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
