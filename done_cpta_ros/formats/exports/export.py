"""Opens a file of orders, by what the caller says of it and the site says of all such files."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from functools import partial

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.exports.columns import Columns, count_known, find_title
from done_cpta_ros.formats.exports.csv_table import csv_table
from done_cpta_ros.formats.exports.table import Table
from done_cpta_ros.formats.exports.workbook import Workbook
from done_cpta_ros.formats.problems import warn
from done_cpta_ros.formats.text import GUESSED_ENCODING, listed, quoted
from done_cpta_ros.model.order_format import OrderFormat

Row = tuple[int, dict[str, str]]  # its number, and its cells that are read and not empty

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WEIGHTS = {"demand", "unit_weight"}


class Export:
    """What is `asked` must fit the file. The site's `usual` format holds as far as it does."""

    def __init__(self, data: bytes, name: str, asked: OrderFormat, usual: OrderFormat) -> None:
        if data.startswith(_OLD_OFFICE):
            raise InputError(
                f"{name}: this workbook is an .xls or has a password; save it as .xlsx or CSV"
            )
        self._data, self._name, self._asked, self._usual = data, name, asked, usual
        self._workbook = Workbook(data, name) if data.startswith(_ZIP) else None
        self.sheets = self._workbook.sheets if self._workbook else []

    def table(self) -> Table:
        """The header and the rows."""
        asked, usual = self._asked, self._usual
        recognise = partial(count_known, named={**usual.columns, **asked.columns})
        if self._workbook:
            sheet = usual.sheet if find_title(self.sheets, usual.sheet) else ""
            return self._workbook.table(recognise, asked.sheet or sheet)
        encoding = asked.encoding or ("" if _is_utf8(self._data) else usual.encoding)
        return csv_table(self._data, self._name, recognise, encoding)

    def format(self, table: Table) -> OrderFormat:
        """The two formats as one, for this table."""
        asked, usual = self._asked, self._usual
        taken = {i for title in asked.columns.values() for i in find_title(table.titles, title)}
        overruled = _WEIGHTS if any(map(asked.columns.get, _WEIGHTS)) else set()
        columns, absent = {}, []
        for column, title in usual.columns.items():
            found = find_title(table.titles, title)
            if column in asked.columns or column in overruled or taken.intersection(found):
                continue
            if title and not found:
                absent.append(title)
            else:
                columns[column] = title
        if absent and any(columns.values()):
            warn(f"{table.name}: the site file names {listed(absent)}, which this file lacks")
        weights = asked if asked.weight or asked.unit_weight else usual
        return dataclasses.replace(weights, columns={**columns, **asked.columns})


def check_answered(table: Table, columns: Columns) -> None:
    """Raise InputError with every open question, and how to answer it."""
    if columns.questions:
        asked = "; ".join(f"{text} [{flags}]" for text, flags in columns.questions)
        raise InputError(
            f"{table.name}, row {table.header}: {asked}; the file has "
            f"{listed([title for title in table.titles if title])}. Map its columns with the flags "
            "in brackets, or under order_format in the site file"
        )


def rows_of(table: Table, columns: Columns, max_rows: int) -> Iterator[Row]:
    """The rows under the header."""
    width = max(index for index, title in enumerate(table.titles) if title) + 1
    guessed = table.encoding == GUESSED_ENCODING
    records = (record for record in table.records if record[1] != table.titles)  # joined exports
    for count, (number, record) in enumerate(records):
        if table.delimiter and any(record[width:]):
            hint = "; put quotes round a value that holds a comma" * (table.delimiter == ",")
            raise InputError(f"{table.name}, row {number}: there are more cells than columns{hint}")
        if count == max_rows:
            raise InputError(f"{table.name}, row {number}: the limit is {max_rows} rows")
        cells = {key: record[i] for key, i in columns.places.items() if any(record[i : i + 1])}
        if guessed and (odd := [cell for cell in cells.values() if not cell.isascii()]):
            guessed = False
            warn(
                f"{table.name}, row {number}: the file is not UTF-8, and Windows-1252 gives "
                f"{quoted(odd[0])}; if that is wrong, name its encoding"
            )
        yield number, cells


def _is_utf8(data: bytes) -> bool:
    try:
        return "\0" not in data.decode("utf-8")
    except UnicodeDecodeError:
        return False
