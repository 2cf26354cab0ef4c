"""Reads and writes order CSV: one pick a row, and the rows that share an `order` are one order."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.numbers import decimal_mark, parse_integer, parse_number
from done_cpta_ros.formats.safe_csv import Cell, write_csv
from done_cpta_ros.formats.table import Row, Table, parse_table
from done_cpta_ros.formats.text import MEGABYTE, FilePath, check_size, decode, quoted, read_bytes
from done_cpta_ros.model.orders import OrderRequest, PickRequest, check_order, check_pick
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import Site, StationSpec

MAX_ORDERS_BYTES = 16 * MEGABYTE
MAX_ROWS = 100_000

# With the word that may follow in a header, as in "Demand (kg)" or "Order ID".
_COLUMNS = {
    "order": "id",
    "pick": "id",
    "location": "id",
    "x": "m",
    "y": "m",
    "demand": "kg",
    "station": "id",
    "priority": "",
    "due_in": "s",
    "at": "s",
}
_NUMBERS = {
    "x": parse_number,
    "y": parse_number,
    "demand": parse_number,
    "priority": parse_integer,
    "due_in": parse_number,
    "at": parse_number,
}
_OF_THE_ORDER = ("station", "priority", "due_in", "at")
_TOTALS = ("total", "totals", "subtotal", "grand total", "sum")


@dataclass
class _Draft:
    """An order whose rows are still being gathered."""

    row: int
    picks: list[PickRequest] = field(default_factory=list)
    shared: dict[str, Any] = field(default_factory=dict)


def read_orders(path: FilePath, site: Site | None = None) -> list[OrderRequest]:
    """The orders of a CSV file, in the order of their first rows.

    InputError names the row and the cause. Without a site, any location or station passes.
    """
    return parse_orders(read_bytes(path, MAX_ORDERS_BYTES), os.fspath(path), site)


def read_timed_orders(path: FilePath, site: Site | None = None) -> list[tuple[float, OrderRequest]]:
    """Each order with the second at which it comes in, from the column `at`, earliest first."""
    timed = _parse(read_bytes(path, MAX_ORDERS_BYTES), os.fspath(path), site, _COLUMNS)
    return sorted(timed, key=lambda pair: pair[0])


def parse_orders(data: bytes, name: str, site: Site | None = None) -> list[OrderRequest]:
    """`read_orders` for a file that is in memory. `name` is what errors call it."""
    untimed = {column: unit for column, unit in _COLUMNS.items() if column != "at"}
    return [order for _, order in _parse(data, name, site, untimed)]


def _parse(
    data: bytes, name: str, site: Site | None, columns: dict[str, str]
) -> list[tuple[float, OrderRequest]]:
    check_size(data, name, MAX_ORDERS_BYTES)
    table = parse_table(decode(data, name), name, columns, MAX_ROWS)
    _check_header(table.header, name)
    site = site or _site_that_knows(
        (row.cells.get("station", "") for row in table.rows),
        (row.cells.get("location", "") for row in table.rows),
    )
    decimal = _decimal_mark(table)

    drafts: dict[str, _Draft] = {}
    for row in table.rows:
        try:
            _add_row(drafts, row, decimal, site)
        except InputError as error:
            raise type(error)(f"{name}, row {row.number}: {error}") from None

    orders = []
    for order_id, draft in drafts.items():
        at = draft.shared.pop("at", 0.0)
        order = OrderRequest(order_id, tuple(draft.picks), **draft.shared)
        orders.append((at, order))
        try:
            check_order(order, site)
        except InputError as error:
            raise InputError(
                f"{name}, row {draft.row}: order {quoted(order_id)}: {error}"
            ) from None
    return orders


def check_without_site(order: OrderRequest) -> None:
    """Raise InputError for an order that no site would accept."""
    check_order(order, _site_that_knows([order.station], (pick.location for pick in order.picks)))


def write_orders(path: FilePath, orders: Iterable[OrderRequest]) -> None:
    """Write a file that `read_orders` reads back the same. Unused columns are left out."""
    rows = [row for order in orders for row in _rows(order)]
    used = {column for row in rows for column, cell in row.items() if cell not in (None, "")}
    header = [column for column in _COLUMNS if column in (used or ("order", "x", "y", "demand"))]
    write_csv(path, header, ([row[column] for column in header] for row in rows))


def _rows(order: OrderRequest) -> Iterator[dict[str, Cell]]:
    for pick in order.picks:
        yield {
            "order": order.id,
            "pick": pick.id,
            "location": pick.location,
            "x": None if pick.location else float(pick.x),
            "y": None if pick.location else float(pick.y),
            "demand": float(pick.demand),
            "station": order.station,
            "priority": order.priority or None,
            "due_in": float(order.due_in) or None,
        }


def _check_header(header: Row, name: str) -> None:
    needed = ["order", "demand", *([] if "location" in header.cells else ["x", "y"])]
    for column in needed:
        if column not in header.cells:
            raise InputError(
                f"{name}, row {header.number}: the column {column!r} is missing; "
                "a file needs order, demand, and x and y or location"
            )


def _decimal_mark(table: Table) -> str:
    # Spreadsheets use semicolons where the comma is the decimal mark.
    usual = "," if table.delimiter == ";" else "."
    numbers = (cell for row in table.rows for key, cell in row.cells.items() if key in _NUMBERS)
    return decimal_mark(numbers, usual)


def _site_that_knows(stations: Iterable[str], locations: Iterable[str]) -> Site:
    """A site with these names, so that all the other checks still apply."""
    origin = Pose(0.0, 0.0)
    return Site(
        name="",
        stations=dict.fromkeys(stations, StationSpec(origin)),
        locations=dict.fromkeys(locations, origin),
    )


def _add_row(drafts: dict[str, _Draft], row: Row, decimal: str, site: Site) -> None:
    for column in ("order", "demand", *(() if "location" in row.cells else ("x", "y"))):
        if column not in row.cells:
            hint = "; give x and y, or a location" if column in ("x", "y") else ""
            raise InputError(f"{column} is empty{hint}")
    if row.cells["order"].lower().rstrip(":") in _TOTALS:
        raise InputError("this looks like a row of totals; remove it, or rename the order")
    values: dict[str, Any] = dict(row.cells)
    for column, parse in _NUMBERS.items():
        if column in values:
            try:
                values[column] = parse(values[column], decimal)
            except InputError as error:
                raise InputError(f"{column}: {error}") from None
    if values.get("at", 0) < 0:
        raise InputError("at is below zero; give the seconds from the start of the shift")

    place = {key: values[key] for key in ("x", "y", "location") if key in values}
    pick = PickRequest(values["demand"], id=values.get("pick", ""), **place)
    check_pick(pick, site)
    draft = drafts.setdefault(values["order"], _Draft(row.number))
    draft.picks.append(pick)
    for column in _OF_THE_ORDER:
        if column in values and draft.shared.setdefault(column, values[column]) != values[column]:
            raise InputError(
                f"{column} is {quoted(row.cells[column])}, but an earlier row of order "
                f"{quoted(values['order'])} has {quoted(str(draft.shared[column]))}"
            )
