"""The JSON form of `Order.msg`. Its shape is checked here, and its meaning by the allocator."""

from __future__ import annotations

import hashlib
from typing import Any

from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.web.fields import Fields


def order_from_json(body: Any, idempotency_key: str = "") -> OrderRequest:
    """Raises InputError with the field and the cause."""
    order = Fields(body, ("id", "picks", "station", "priority", "due_in"))
    picks = order.children("picks", ("id", "location", "position", "demand"))
    return OrderRequest(
        id=order.text("id", "") or _id_for(idempotency_key),
        picks=tuple(map(_pick, picks)),
        station=order.text("station", ""),
        priority=order.int32("priority", 0),
        due_in=order.number("due_in", 0.0),
    )


def _pick(pick: Fields) -> PickRequest:
    demand, pick_id = pick.number("demand"), pick.text("id", "")
    if location := pick.text("location", ""):
        return PickRequest(demand, location=location, id=pick_id)
    position = pick.child("position", ("x", "y", "z"))
    return PickRequest(demand, position.number("x"), position.number("y"), id=pick_id)


def _id_for(key: str) -> str:
    """The same key gives the same id, so the journal spots a repeat even after a restart."""
    digest = hashlib.sha256(key.encode(errors="surrogateescape")).hexdigest()
    return f"web-{digest[:16]}" if key else ""
