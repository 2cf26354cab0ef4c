"""Reads the sheets of an `.xlsx` workbook.

No spreadsheet library is used, since they unpack without a limit and give a formula that was never
calculated as an empty cell.
"""

from __future__ import annotations

import itertools
import posixpath
import re
from collections.abc import Iterator

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.exports import workbook_cells as cells
from done_cpta_ros.formats.exports.archive import Archive
from done_cpta_ros.formats.exports.table import (
    MAX_COLUMNS,
    MAX_TITLE_LINES,
    Recognise,
    Record,
    Table,
    Unusable,
    header_rank,
)
from done_cpta_ros.formats.problems import warn
from done_cpta_ros.formats.text import MEGABYTE, listed, quoted

MAX_SHEETS = 100
MAX_TEXT = 16 * MEGABYTE  # characters in all cells, with a separator each: what a CSV could hold
MAX_SHARED_TEXTS = 2_000_000
MAX_STYLES = 100_000

_BOOK = "xl/workbook.xml"
_COLUMN = re.compile(r"[A-Z]{1,3}")


class Workbook:
    """`sheets` has the names of those that are not hidden."""

    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        self._archive = Archive(data, name)
        if _BOOK not in self._archive:
            raise InputError(
                f"{name}: this archive is not an .xlsx workbook; save it as one or CSV"
            )
        self._text_left = MAX_TEXT
        self._never_calculated = False
        self._paths: dict[str, str] = {}
        self.sheets: list[str] = []
        try:
            links = self._links()
            self._read_sheet_list(links.get("worksheet", {}))
            self._texts = self._shared_texts(links.get("sharedStrings", {}))
            self._formats = self._number_formats(links.get("styles", {}))
        except KeyError as error:
            raise self._archive.damaged(f"{error} is missing") from None

    def table(self, recognise: Recognise, sheet: str = "") -> Table:
        """The named sheet's table, or else that of the only sheet that may hold orders."""
        named = [name for name in self._paths if name.casefold() == sheet.casefold()]
        if sheet and not named:
            raise InputError(
                f"{self._name}: there is no sheet {quoted(sheet)}, only {listed(self.sheets)}"
            )
        found = [self._table(name, recognise) for name in named or self.sheets]
        tables = [table for table in found if table]
        tables = [table for table in tables if recognise(table.titles) > 1] or tables
        if not tables:
            raise InputError(f"{self._name}: no header in the first {MAX_TITLE_LINES} rows")
        if len(tables) > 1:
            raise InputError(
                f"{self._name}: the sheets {listed([table.sheet for table in tables])} could "
                "each hold the orders; name the sheet"
            )
        return tables[0]

    def _table(self, sheet: str, recognise: Recognise) -> Table | None:
        name = f"{self._name}, sheet {quoted(sheet)}"
        records = self._records(self._paths[sheet], name)
        top = list(itertools.islice(records, MAX_TITLE_LINES))
        ranks = [header_rank(row, recognise) for _, row in top]
        if max(ranks, default=(0, 0)) == (0, 0):
            return None
        first = ranks.index(max(ranks))
        return Table(name, *top[first], itertools.chain(top[first + 1 :], records), sheet=sheet)

    def _links(self) -> dict[str, dict[str, str]]:
        """The paths of the workbook's parts, by kind and id."""
        links: dict[str, dict[str, str]] = {}
        for tag, _, link, _ in self._archive.elements("xl/_rels/workbook.xml.rels"):
            if tag == "Relationship":
                path = posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")
                links.setdefault(posixpath.basename(link["Type"]), {})[link["Id"]] = path
        return links

    def _read_sheet_list(self, paths: dict[str, str]) -> None:
        for tag, _, attributes, _ in self._archive.elements(_BOOK):
            link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
            if tag == "calcPr":
                self._never_calculated = attributes.get("fullCalcOnLoad") in ("1", "true")
            elif tag == "sheet" and link in paths and attributes["name"] not in self._paths:
                self._paths[attributes["name"]] = paths[link]
                self._check_count(len(self._paths), MAX_SHEETS, "sheets")
                if attributes.get("state", "visible") == "visible":
                    self.sheets.append(attributes["name"])

    def _shared_texts(self, paths: dict[str, str]) -> list[str]:
        texts, runs = [], []
        for tag, parent, _, text in itertools.chain(*map(self._archive.elements, paths.values())):
            if tag == "t" and parent != "rPh":  # which is how to pronounce it
                runs.append(text)
            elif tag == "si":
                texts.append(cells.text_cell("".join(runs)))
                self._check_count(len(texts), MAX_SHARED_TEXTS, "different texts")
                runs = []
        return texts

    def _number_formats(self, paths: dict[str, str]) -> dict[str, str | None]:
        """The format of each style; None for a date's."""
        codes = dict(cells.BUILT_IN_FORMATS)
        formats: dict[str, str | None] = {}
        for tag, parent, style, _ in itertools.chain(*map(self._archive.elements, paths.values())):
            if (parent, tag) == ("numFmts", "numFmt"):
                codes[style["numFmtId"]] = style["formatCode"][:255]
            elif (parent, tag) == ("cellXfs", "xf"):
                code = codes.get(style.get("numFmtId", ""), "")
                formats[str(len(formats))] = None if cells.shows_date(code) else code
            self._check_count(max(len(codes), len(formats)), MAX_STYLES, "styles")
        return formats

    def _records(self, path: str, name: str) -> Iterator[Record]:
        number = hidden = column = 0
        row: list[str] = []
        stored: list[str] = []
        formula = False
        for tag, parent, attributes, text in self._archive.elements(path):
            if tag == "v" or (tag == "t" and parent != "rPh"):
                stored.append(text)
            elif (parent, tag) == ("c", "f"):
                formula = True
            elif tag == "c":
                column = _column(attributes.get("r", "")) or column + 1
                if cell := self._cell(attributes, stored, formula):
                    self._place(row, column, cell, name)
                stored, formula = [], False
            elif (parent, tag) == ("sheetData", "row"):
                stated = attributes.get("r", "")[:9]
                number = int(stated) if stated.isdecimal() else number + 1
                if row:
                    hidden += attributes.get("hidden") in ("1", "true")
                    yield number, row
                row, column = [], 0
        if hidden:
            warn(f"{name}: rows that are hidden or filtered out are read too; there are {hidden}")

    def _cell(self, attributes: dict[str, str], parts: list[str], formula: bool) -> str:
        kind, stored = attributes.get("t", "n"), "".join(parts)
        # Libraries that cannot calculate store nothing, or else 0 and a request to recalculate.
        no_result = not stored and not (parts and kind == "str")
        if formula and (no_result or (stored == "0" and self._never_calculated)):
            return cells.UNCALCULATED
        if not stored or kind in ("str", "inlineStr"):
            return cells.text_cell(stored)
        if kind == "e":
            return Unusable(f"the cell holds the error {quoted(stored)}")
        if kind == "b":
            return "FALSE" if stored == "0" else "TRUE"
        try:
            if kind == "s":
                return self._texts[int(stored)]
            code = self._formats.get(attributes.get("s", "0"), "")
            return cells.DATE if kind == "d" or code is None else cells.number_cell(stored, code)
        except (IndexError, ValueError):
            return Unusable(f"the cell is damaged: it holds {quoted(stored)}")

    def _place(self, row: list[str], column: int, cell: str, name: str) -> None:
        if column > MAX_COLUMNS:
            raise InputError(f"{name}: the limit is {MAX_COLUMNS} columns")
        gap = max(column - len(row), 0)
        self._text_left -= gap + (0 if isinstance(cell, Unusable) else len(cell))
        if self._text_left < 0:
            raise InputError(f"{name}: the cells hold more than the limit of {MAX_TEXT} characters")
        row += [""] * gap
        row[column - 1] = cell

    def _check_count(self, count: int, limit: int, things: str) -> None:
        if count > limit:
            raise InputError(
                f"{self._name}: the workbook has more than the limit of {limit} {things}"
            )


def _column(reference: str) -> int:
    """28 for the cell AB7, and 0 for a cell that does not say where it is."""
    letters = _COLUMN.match(reference)
    column = 0
    for letter in letters[0] if letters else "":
        column = 26 * column + ord(letter) - ord("A") + 1
    return column
