"""Decides which column of a file is which, and asks where a title could mean two things.

A title that the user names comes first, then our own names. Common names only fill what an order
cannot do without, so a column more never changes how a complete file is read.
"""

from __future__ import annotations

import difflib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from done_cpta_ros.formats.exports.names import COLUMNS, WEIGHT, meaning, spelling, words_of
from done_cpta_ros.formats.text import listed, quoted
from done_cpta_ros.model.order_format import OrderFormat

_FACTORS = ("quantity", "unit_weight")
_OPTIONAL = ("station", "priority", "due_in")
_COUNTING = {"qty", "quantity", "count", "units", "pcs", "pieces", "amount", "cases", "menge"}


class Question(NamedTuple):
    """Something that only the user can settle."""

    text: str
    flags: str  # that answer it on the command line


def count_known(titles: Sequence[str], named: Mapping[str, str]) -> int:
    """How many different columns these titles stand for."""
    given = {spelling(title): column for column, title in named.items() if spelling(title)}
    found = (given.get(spelling(title)) or (meaning(title) or [""])[0] for title in titles)
    return len(set(found) - {""})


class Columns:
    """`places` has the index of each column that is read. It holds only without `questions`."""

    def __init__(self, titles: Sequence[str], form: OrderFormat, timed: bool = False) -> None:
        self.places: dict[str, int] = {}
        self.questions: list[Question] = []
        self.remarks: list[str] = []
        self._titles = titles
        self._meanings = [meaning(title) for title in titles]
        self._settled = set() if timed else {"at"}  # found, declined or asked about
        self._open: set[str] = set()  # asked about
        for column, title in form.columns.items():
            if column not in self._settled:
                self._take_named(column, title)
        if "unit_weight" in self.places:
            self._settled.add("demand")
        for column in COLUMNS:
            if column not in (*_FACTORS, "weight_unit"):
                self._take(column, distance=1)
        plain = set(self.places)

        self._need("order")
        self._find_place()
        self._find_weight(form)
        for column in _OPTIONAL:
            self._mention_ignored(column)
        if read_as := [
            f"{quoted(titles[index])} as {column}"
            for column, index in self.places.items()
            if column not in plain and self._distance(index)
        ]:
            self.remarks.append(f"read {', '.join(read_as)}")

    def _take_named(self, column: str, title: str) -> None:
        self._settled.add(column)
        if not title:
            return
        found = find_title(self._titles, title)
        if len(found) == 1 and found[0] not in self.places.values():
            self.places[column] = found[0]
        else:
            cause = "is there twice or named twice" if found else "is not there"
            self._ask(f"the column {quoted(title)} for {column} {cause}", column)

    def _take(self, column: str, distance: int = 2, meant: str = "") -> bool:
        """Take the nearest title. False if the column is neither found nor asked about."""
        found = [] if column in self._settled else self._free(meant or column, distance)
        if len(found) == 1:
            self.places[column] = found[0]
        elif found and self._distance(found[0]) == 0:
            self._ask(f"the column {column!r} is there twice", column)
        elif found:
            self._ask(f"which of {self._listed(found)} is the column {column!r}?", column)
        if found:
            self._settled.add(column)
        return bool(found) or column in self.places or column in self._open

    def _need(self, column: str) -> None:
        if not self._take(column):
            self._ask(f"the column {column!r} is missing{self._likely(column)}", column)

    def _find_place(self) -> None:
        if {"x", "y"} <= self.places.keys() or self._take("location"):
            return
        if any([self._take("x"), self._take("y")]):
            self._need("x")
            self._need("y")
        else:
            likely = self._likely("location")
            self._ask(f"the column 'location', or 'x' and 'y', is missing{likely}", "location")

    def _find_weight(self, form: OrderFormat) -> None:
        if self._take("demand") or (not self._take("unit_weight") and self._take_bare_weight()):
            for column in _FACTORS:
                if "demand" in self.places and self.places.pop(column, None) is not None:
                    self.remarks.append(f"{column} is not used, as demand is a whole row's weight")
        elif self._take("unit_weight") or form.unit_weight:
            self._need("quantity")
        elif form.weight:
            if counts := self._free("quantity"):
                self.remarks.append(
                    f"each row weighs {form.weight:g} kg, whatever its {self._listed(counts)}"
                )
        else:
            flags = "--column demand=TITLE, or --weight KG for every row"
            if self._take("quantity"):
                flags += ", or --unit-weight KG for every unit"
            text = f"the column 'demand', a row's weight, is missing{self._likely('demand')}"
            self.questions.append(Question(text, flags))
        weight = self.places.get("demand", self.places.get("unit_weight"))
        # Our own `demand` is in kilograms, whatever stands beside it.
        if weight is not None and self._meanings[weight] != ("demand", 0):
            self._take("weight_unit")

    def _take_bare_weight(self) -> bool:
        weights = self._free(WEIGHT)
        counts = [
            index
            for index, title in enumerate(self._titles)
            if self._means(index, "quantity") or _COUNTING.intersection(words_of(title))
        ]
        if "quantity" in self._settled:
            counts = [self.places["quantity"]] if "quantity" in self.places else []
        if not weights or not counts or "unit_weight" in self._settled:
            return self._take("demand", meant=WEIGHT)
        if "demand" in self._settled:
            return False
        self._take("quantity")
        weight = self._titles[weights[0]]
        self.questions.append(
            Question(
                f"is {quoted(weight)} the weight of the whole row, or of one unit of "
                f"{quoted(self._titles[counts[0]])}?",
                f"--column {quoted(f'demand={weight}')} or "
                f"--column {quoted(f'unit_weight={weight}')}",
            )
        )
        return True

    def _mention_ignored(self, column: str) -> None:
        if column in self._settled:
            return
        slips = self._similar(column, 0.85)
        if slips and column != "due_in":  # "Due On" is no slip
            self.questions.append(
                Question(
                    f"unknown column {quoted(self._titles[slips[0]])}; did you mean {column!r}?",
                    f"--column {column}=TITLE, or --column {column}= to ignore it",
                )
            )
        elif ignored := slips + self._free(column):
            self.remarks.append(f"{self._listed(ignored)} is ignored, and not read as {column}")

    def _free(self, column: str, distance: int = 2) -> list[int]:
        """The nearest of the unused titles that stand for the column."""
        found = [index for index in self._unused() if self._means(index, column)]
        nearest = min([distance, *map(self._distance, found)])
        return [index for index in found if self._distance(index) == nearest]

    def _similar(self, column: str, least: float) -> list[int]:
        unknown = {spelling(self._titles[i]): i for i in self._unused() if not self._meanings[i]}
        close = difflib.get_close_matches(spelling(column), unknown, n=1, cutoff=least)
        return [unknown[title] for title in close]

    def _likely(self, column: str) -> str:
        close = self._similar(column, 0.75)
        return f" (is it {self._listed(close)}?)" if close else ""

    def _unused(self) -> list[int]:
        return [index for index in range(len(self._titles)) if index not in self.places.values()]

    def _means(self, index: int, column: str) -> bool:
        found = self._meanings[index]
        return found is not None and found.column == column

    def _distance(self, index: int) -> int:
        found = self._meanings[index]
        return 2 if found is None else found.distance

    def _listed(self, indices: list[int]) -> str:
        return listed([self._titles[index] for index in indices])

    def _ask(self, text: str, column: str) -> None:
        self.questions.append(Question(text, f"--column {column}=TITLE"))
        self._open.add(column)


def find_title(titles: Sequence[str], wanted: str) -> list[int]:
    """Where a title is: as it is written, or else without regard to case and punctuation."""
    exact = [index for index, title in enumerate(titles) if title == wanted]
    loose = spelling(wanted)
    return exact or [i for i, title in enumerate(titles) if loose and spelling(title) == loose]
