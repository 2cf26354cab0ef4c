"""The next order or update: what is added to the base, and the horizon behind it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from done_cpta_ros.model.routes import PICK, RouteStop
from done_cpta_ros.model.vda5050 import Vda5050
from done_cpta_ros.vda5050.guides import Guide
from done_cpta_ros.vda5050.handling import action_nodes
from done_cpta_ros.vda5050.order import Order

_MOST_HORIZON = 20  # nodes


def is_closed(order: Order) -> bool:
    """An order is one trip. It ends with a drop, so that the vehicle can forget its actions."""
    return order.stop is not None and order.stop.kind != PICK


def with_horizon(
    order: Order, guide: Guide, coming: Sequence[RouteStop], vehicle: Vda5050
) -> Order:
    """`coming` are the route's unfinished stops. Only a released one shows its action."""
    if is_closed(order):
        return replace(order, horizon=())
    coming = [stop for stop in coming if not (order.stop and order.stop.id == stop.id)]
    nodes = [order.end, *guide.forecast(order.end, coming)[:_MOST_HORIZON]]
    if coming and (stop := coming[0]).released:
        ends = (index for index, node in enumerate(nodes) if node.stop_id == stop.id)
        if (index := next(ends, None)) is not None:
            rest = nodes[index + 1 :] if stop.kind == PICK else []
            nodes[index + 1 :] = [*action_nodes(order, nodes[index], stop, vehicle), *rest]
    return replace(order, horizon=tuple(nodes[1:]))
