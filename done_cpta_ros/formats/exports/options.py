"""Builds an `OrderFormat` from a site file, or from the words of a command or a request."""

from __future__ import annotations

import dataclasses
import unicodedata
from collections.abc import Iterable, Mapping

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.exports.names import COLUMNS
from done_cpta_ros.formats.numbers import parse_number
from done_cpta_ros.formats.problems import tolerated
from done_cpta_ros.formats.strict_yaml import Entry
from done_cpta_ros.formats.text import check_encoding, quoted
from done_cpta_ros.model.order_format import OrderFormat

OPTIONS = ("weight", "unit_weight", "encoding", "sheet")


def format_from_words(columns: Iterable[str], options: Mapping[str, str | None]) -> OrderFormat:
    """Each of `columns` is `NAME=TITLE`. Keys of `options` beyond `OPTIONS` are ignored."""
    named = {}
    for pair in columns:
        written, equals, title = pair.partition("=")
        column = written.strip().lower().replace("-", "_")
        if not equals or column not in COLUMNS:
            raise InputError(
                f"the column {quoted(pair)} is not NAME=TITLE, with a NAME of {', '.join(COLUMNS)}"
            )
        if column in named:
            raise InputError(f"the column {column!r} is named twice")
        named[column] = unicodedata.normalize("NFC", title.strip())
    form = OrderFormat(named)
    for option in OPTIONS:
        try:
            form = _with(form, option, text) if (text := options.get(option)) else form
        except InputError as error:
            raise InputError(f"{option}: {error}") from None
    return form


def format_from_yaml(section: Entry) -> OrderFormat:
    """The site file's `order_format`."""
    keys = section.fields(optional=["columns", *OPTIONS])
    titles = keys.pop("columns").fields(optional=list(COLUMNS)) if "columns" in keys else {}
    form = OrderFormat({column: entry.text() for column, entry in titles.items()})
    for option, entry in keys.items():
        with tolerated():
            text = entry.text()
            try:
                form = _with(form, option, text)
            except InputError as error:
                raise entry.error(str(error)) from None
    return form


def _with(form: OrderFormat, option: str, text: str) -> OrderFormat:
    if option == "sheet":
        return dataclasses.replace(form, sheet=text)
    if option == "encoding":
        return dataclasses.replace(form, encoding=check_encoding(text))
    if (kilograms := parse_number(text)) <= 0:
        raise InputError(f"{quoted(text)} is too small; it must be above 0")
    if form.weight or form.unit_weight:
        raise InputError("give the weight of a row or that of a unit, not both")
    if option == "weight":
        return dataclasses.replace(form, weight=kilograms)
    return dataclasses.replace(form, unit_weight=kilograms)
