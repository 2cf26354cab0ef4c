"""Reads and writes order files: one pick a row, and rows that share an `order` are one order."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.exports.columns import Columns
from done_cpta_ros.formats.exports.export import Export, check_answered, rows_of
from done_cpta_ros.formats.exports.names import COLUMNS
from done_cpta_ros.formats.exports.table import Table
from done_cpta_ros.formats.exports.values import Values
from done_cpta_ros.formats.problems import warn
from done_cpta_ros.formats.safe_csv import Cell, write_csv
from done_cpta_ros.formats.text import MEGABYTE, FilePath, check_size, quoted, read_bytes
from done_cpta_ros.model.order_format import OrderFormat
from done_cpta_ros.model.orders import OrderRequest, PickRequest, check_order, check_pick
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import Site, StationSpec

MAX_ORDERS_BYTES = 16 * MEGABYTE
MAX_ROWS = 100_000

Timed = tuple[float, OrderRequest]  # with the second at which it comes in

_AS_FOUND = OrderFormat()
_OF_THE_ORDER = ("station", "priority", "due_in", "at")
_TOTALS = ("total", "totals", "subtotal", "grand total", "sum")


@dataclass
class _Draft:
    """An order whose rows are still being gathered."""

    row: int
    picks: list[PickRequest] = field(default_factory=list)
    shared: dict[str, Any] = field(default_factory=dict)


def read_orders(path: FilePath, site: Site | None = None) -> list[OrderRequest]:
    """The orders of a CSV file or a workbook, in the order of their first rows.

    InputError names the row and the cause. Without a site, any location or station passes.
    """
    return read_export(path, site)


def read_export(
    path: FilePath,
    site: Site | None = None,
    form: OrderFormat = _AS_FOUND,
    usual: OrderFormat | None = None,
) -> list[OrderRequest]:
    """`read_orders` by a format, which overrules the `usual` one: by default, the site's."""
    return parse_orders(read_bytes(path, MAX_ORDERS_BYTES), os.fspath(path), site, form, usual)


def read_timed_orders(
    path: FilePath, site: Site | None = None, form: OrderFormat = _AS_FOUND
) -> list[Timed]:
    """Each order with its time from the column `at`, earliest first."""
    export = open_export(read_bytes(path, MAX_ORDERS_BYTES), os.fspath(path), site, form)
    return sorted(_read(export, site, timed=True), key=lambda pair: pair[0])


def parse_orders(
    data: bytes,
    name: str,
    site: Site | None = None,
    form: OrderFormat = _AS_FOUND,
    usual: OrderFormat | None = None,
) -> list[OrderRequest]:
    """`read_export` for a file that is in memory. `name` is what errors call it."""
    return [order for _, order in _read(open_export(data, name, site, form, usual), site)]


def open_export(
    data: bytes, name: str, site: Site | None, form: OrderFormat, usual: OrderFormat | None = None
) -> Export:
    check_size(data, name, MAX_ORDERS_BYTES)
    return Export(data, name, form, usual or (site.order_format if site else _AS_FOUND))


def orders_of(table: Table, columns: Columns, form: OrderFormat, site: Site | None) -> list[Timed]:
    """The orders in a table whose columns are settled."""
    rows = list(rows_of(table, columns, MAX_ROWS))
    site = site or _site_that_knows(
        (cells.get("station", "") for _, cells in rows),
        (cells.get("location", "") for _, cells in rows),
    )
    values = Values(table, columns.places, form, (cells for _, cells in rows))
    drafts: dict[str, _Draft] = {}
    for number, cells in rows:
        try:
            _check_cells(cells, "x" in columns.places or "y" in columns.places)
            _add_row(drafts, number, values.of(cells), site)
        except InputError as error:
            raise type(error)(f"{table.name}, row {number}: {error}") from None
    if values.filled:
        warn(f"{table.name}: the given weight stands in for an empty one in {values.filled} rows")
    return [_finished(order_id, draft, table.name, site) for order_id, draft in drafts.items()]


def check_without_site(order: OrderRequest) -> None:
    """Raise InputError for an order that no site would accept."""
    check_order(order, _site_that_knows([order.station], (pick.location for pick in order.picks)))


def write_orders(path: FilePath, orders: Iterable[OrderRequest]) -> None:
    """Write a file that `read_orders` reads back the same. Unused columns are left out."""
    rows = [row for order in orders for row in _rows(order)]
    used = {column for row in rows for column, cell in row.items() if cell not in (None, "")}
    header = [column for column in COLUMNS if column in (used or ("order", "x", "y", "demand"))]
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


def _read(export: Export, site: Site | None, timed: bool = False) -> list[Timed]:
    table = export.table()
    form = export.format(table)
    columns = Columns(table.titles, form, timed)
    check_answered(table, columns)
    for remark in columns.remarks:
        warn(f"{table.name}: {remark}")
    return orders_of(table, columns, form, site)


def _site_that_knows(stations: Iterable[str], locations: Iterable[str]) -> Site:
    """A site with these names, so that all the other checks still apply."""
    origin = Pose(0.0, 0.0)
    return Site(
        name="",
        stations=dict.fromkeys(stations, StationSpec(origin)),
        locations=dict.fromkeys(locations, origin),
    )


def _check_cells(cells: dict[str, str], has_positions: bool) -> None:
    if "order" not in cells:
        raise InputError("order is empty; give one, or remove the row if it holds totals or notes")
    if cells["order"].lower().rstrip(":") in _TOTALS:
        raise InputError("this looks like a row of totals; remove it, or rename the order")
    for column in ("x", "y") if has_positions else ("location",):
        if "location" not in cells and column not in cells:
            raise InputError(f"{column} is empty; give x and y, or a location")


def _add_row(drafts: dict[str, _Draft], number: int, values: dict[str, Any], site: Site) -> None:
    if values.get("at", 0) < 0:
        raise InputError("at is below zero; give the seconds from the start of the shift")
    place = {key: values[key] for key in ("x", "y", "location") if key in values}
    pick = PickRequest(values["demand"], id=values.get("pick", ""), **place)
    check_pick(pick, site)
    draft = drafts.setdefault(values["order"], _Draft(number))
    draft.picks.append(pick)
    for column in _OF_THE_ORDER:
        if column in values and draft.shared.setdefault(column, values[column]) != values[column]:
            raise InputError(
                f"{column} is {quoted(str(values[column]))}, but an earlier row of order "
                f"{quoted(values['order'])} has {quoted(str(draft.shared[column]))}"
            )


def _finished(order_id: str, draft: _Draft, name: str, site: Site) -> Timed:
    at = draft.shared.pop("at", 0.0)
    order = OrderRequest(order_id, tuple(draft.picks), **draft.shared)
    try:
        check_order(order, site)
    except InputError as error:
        raise InputError(f"{name}, row {draft.row}: order {quoted(order_id)}: {error}") from None
    return at, order
