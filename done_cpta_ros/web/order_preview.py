"""Shows how a file of orders would be read, and submits nothing."""

from __future__ import annotations

import itertools

from done_cpta_ros.formats.exports.columns import Columns
from done_cpta_ros.formats.orders import open_export, orders_of
from done_cpta_ros.formats.problems import collecting
from done_cpta_ros.model.order_format import OrderFormat
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.model.site import Site
from done_cpta_ros.web.allocator import Json

PICKS_SHOWN = 5


def preview(data: bytes, name: str, site: Site, asked: OrderFormat) -> Json:
    """As much as is known when the reading ends, or stops at a problem."""
    seen: Json = {"sheets": [], "sheet": "", "encoding": "", "titles": [], "columns": {}}
    orders: list[OrderRequest] = []
    with collecting(keep_going=True) as found:
        export = open_export(data, name, site, asked)
        seen["sheets"] = export.sheets
        table = export.table()
        form = export.format(table)
        columns = Columns(table.titles, form)
        seen["sheet"], seen["encoding"] = table.sheet, table.encoding
        seen["titles"] = list(dict.fromkeys(filter(None, table.titles)))
        seen["columns"] = {column: table.titles[i] for column, i in columns.places.items()}
        found.errors += [question.text for question in columns.questions]
        found.warnings += columns.remarks
        if not found.errors:
            orders = [order for _, order in orders_of(table, columns, form, site)]
    picks = [(order, pick) for order in orders for pick in order.picks]
    return seen | {
        "problems": found.errors,
        "warnings": found.warnings,
        "orders": len(orders),
        "picks": len(picks),
        "first_picks": list(itertools.starmap(_pick_json, picks[:PICKS_SHOWN])),
    }


def _pick_json(order: OrderRequest, pick: PickRequest) -> Json:
    return {
        "order": order.id,
        **{key: getattr(pick, key) for key in ("location", "x", "y", "demand")},
        **{key: getattr(order, key) for key in ("station", "priority", "due_in")},
    }
