"""The syntax that .vrp and .rbt files share: `KEY : value` lines, then sections of rows."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.numbers import decimal_mark, parse_integer, parse_number
from done_cpta_ros.formats.text import FilePath, quoted, read_text

_SECTION = re.compile(r"([A-Za-z_]+_SECTION)\s*:?", re.IGNORECASE)
_GAP = re.compile(r"[\s;]+")
_BLANK = " \t\u00a0;"


class Line(NamedTuple):
    """A row of a section, or the value of a key."""

    row: int  # counted from 1
    text: str

    def cells(self, most: int = 0) -> list[str]:
        """Its words. With `most`, the last one keeps its spaces."""
        return _GAP.split(self.text, maxsplit=max(most - 1, 0))


@dataclass
class Section:
    """The rows under the heading on line `row`."""

    row: int
    lines: list[Line] = field(default_factory=list)


class SectionFile:
    """A parsed file. Keys and headings are in upper case, however they were written."""

    def __init__(self, path: FilePath, limit: int) -> None:
        self.name = os.fspath(path)
        self.keys: dict[str, Line] = {}
        self.sections: dict[str, Section] = {}
        self.ended = False  # whether it has its EOF line
        self.last_row = 1
        self._repeats: dict[str, int] = {}
        section = None
        for row, text in enumerate(read_text(path, limit).split("\n"), 1):
            if not (text := text.strip(_BLANK)):
                continue
            if self.ended:
                raise self.error(row, "there is text after EOF")
            self.last_row = row
            if text.upper() == "EOF":
                self.ended = True
            elif heading := _SECTION.fullmatch(text):
                if heading[1].upper() in self.sections:
                    raise self.error(row, f"{heading[1]} appears twice")
                section = self.sections[heading[1].upper()] = Section(row)
            elif section is not None:
                section.lines.append(Line(row, text))
            elif ":" in text:  # any other line up here is a title
                self._add_key(row, text)
        rows = (line for part in self.sections.values() for line in part.lines)
        numbers = (cell for line in rows if "," in line.text for cell in line.cells())
        self._decimal = decimal_mark(numbers, ".")

    def error(self, row: int, cause: str) -> InputError:
        """An error that names this file and a line of it."""
        return InputError(f"{self.name}, line {row}: {cause}")

    def key(self, name: str) -> Line:
        """A value that the file must have, once."""
        if name not in self.keys:
            raise self._lacks(name)
        if name in self._repeats:
            raise self.error(self._repeats[name], f"{name} appears twice")
        return self.keys[name]

    def section(self, name: str) -> Section:
        """A section that the file must have."""
        if name not in self.sections:
            raise self._lacks(name)
        return self.sections[name]

    def number(self, row: int, what: str, text: str) -> float:
        """A finite number."""
        try:
            return parse_number(text, self._decimal)
        except InputError as error:
            raise self.error(row, f"{what}: {error}") from None

    def positive(self, row: int, what: str, text: str) -> float:
        """A number above zero."""
        if (value := self.number(row, what, text)) <= 0:
            raise self.error(row, f"{what} is {quoted(text)}; it must be above zero")
        return value

    def integer(self, row: int, what: str, text: str) -> int:
        """A whole number."""
        try:
            return parse_integer(text, self._decimal)
        except InputError as error:
            raise self.error(row, f"{what}: {error}") from None

    def amount(self, name: str) -> float:
        """The value of a key, which must be above zero."""
        line = self.key(name)
        return self.positive(line.row, name, line.text)

    def _add_key(self, row: int, text: str) -> None:
        key, value = (part.strip(_BLANK) for part in text.split(":", 1))
        if self.keys.setdefault(key.upper(), Line(row, value)).text != value:
            self._repeats[key.upper()] = row

    def _lacks(self, name: str) -> InputError:
        hint = "" if self.ended else "; it has no EOF either, so it may be cut off"
        return self.error(self.last_row, f"the file ends without {name}{hint}")
