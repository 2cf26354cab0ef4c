"""Turns the cells of a row into names and numbers, in metres, kilograms and seconds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.exports.names import KILOGRAMS, scale
from done_cpta_ros.formats.exports.table import Number, Table, Unusable
from done_cpta_ros.formats.numbers import decimal_mark, parse_number
from done_cpta_ros.formats.text import quoted
from done_cpta_ros.model.order_format import OrderFormat

_NUMBERS = ("x", "y", "demand", "quantity", "unit_weight", "priority", "due_in", "at")
_WEIGHTS = ("demand", "unit_weight")
_MAX_EXACT = 1e15  # a spreadsheet keeps 15 digits


class Values:
    """`filled` counts the rows whose empty weight was replaced by the format's."""

    def __init__(
        self,
        table: Table,
        places: Mapping[str, int],
        form: OrderFormat,
        rows: Iterable[Mapping[str, str]],
    ) -> None:
        self.filled = 0
        self._form = form
        self._scales = {key: scale(table.titles[index], key) for key, index in places.items()}
        typed = (row[key] for row in rows for key in _NUMBERS if type(row.get(key)) is str)
        self._decimal = decimal_mark(typed, table.decimal)

    def of(self, cells: Mapping[str, str]) -> dict[str, Any]:
        """The row's values, always with a `demand`."""
        values: dict[str, Any] = {}
        for column, cell in cells.items():
            try:
                values[column] = self._value(column, cell)
            except InputError as error:
                raise InputError(f"{column}: {error}") from None
        for column in values.keys() & _WEIGHTS:
            values[column] *= self._kilograms(column, values.get("weight_unit", ""))
        if "demand" not in values:
            values["demand"] = self._demand(values)
        return values

    def _value(self, column: str, cell: str) -> str | float:
        if isinstance(cell, Unusable):
            raise InputError(cell)
        if column not in _NUMBERS:
            if isinstance(cell, Number) and abs(cell.value) >= _MAX_EXACT:
                raise InputError(f"{cell} has lost its last digits; export the column as text")
            return str(cell)
        number = cell.value if isinstance(cell, Number) else parse_number(cell, self._decimal)
        if column == "priority":
            if not number.is_integer():
                raise InputError(f"{quoted(cell)} is not a whole number")
            return int(number)
        return number if column in _WEIGHTS else number * self._scales[column]

    def _kilograms(self, column: str, unit: str) -> float:
        if unit and unit.lower() not in KILOGRAMS:
            raise InputError(f"weight_unit: {quoted(unit)} is not one of {', '.join(KILOGRAMS)}")
        return KILOGRAMS[unit.lower()] if unit else self._scales[column]

    def _demand(self, values: Mapping[str, Any]) -> float:
        form = self._form
        weight_column = next((column for column in _WEIGHTS if column in self._scales), "")
        each = values.get("unit_weight", form.unit_weight if "quantity" in self._scales else 0.0)
        if "unit_weight" not in values:
            if not each and not form.weight:
                raise InputError(f"{weight_column} is empty")
            self.filled += bool(weight_column)
            if not each:
                return form.weight
        if "quantity" not in values:
            raise InputError("quantity is empty")
        for column, factor in (("quantity", values["quantity"]), ("unit_weight", each)):
            if factor <= 0:
                raise InputError(f"{column} is {factor:g}; it must be above zero")
        return float(f"{values['quantity'] * each:.15g}")  # 3 x 0.1 must fit a capacity of 0.3
