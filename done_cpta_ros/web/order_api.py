"""The routes that take, show and cancel orders."""

from __future__ import annotations

import asyncio
import contextlib
from collections.abc import AsyncIterator
from urllib.parse import quote

from aiohttp import web

from done_cpta_ros.formats.exports.options import format_from_words
from done_cpta_ros.formats.orders import MAX_ORDERS_BYTES, parse_orders
from done_cpta_ros.formats.problems import collecting
from done_cpta_ros.model.order_format import OrderFormat
from done_cpta_ros.model.orders import OrderRequest
from done_cpta_ros.model.site import Site
from done_cpta_ros.web.allocator import Allocator, Json, Receipt, UnavailableError
from done_cpta_ros.web.bodies import read_bytes, read_count, read_json, read_name
from done_cpta_ros.web.mirror import Mirror
from done_cpta_ros.web.order_json import order_from_json
from done_cpta_ros.web.order_preview import preview
from done_cpta_ros.web.refusal import Refusal

MAX_IMPORTS = 4  # at once; each holds a whole file
_STATUS_OF_REFUSAL = {"invalid": 422, "conflict": 409, "unavailable": 503}


class OrderApi:
    """Every answer here is the allocator's own, never a copy that may be behind."""

    def __init__(self, site: Site, allocator: Allocator, mirror: Mirror) -> None:
        self.site = site
        self._imports = asyncio.Semaphore(MAX_IMPORTS)
        self._allocator = allocator
        self._mirror = mirror

    def routes(self) -> list[web.RouteDef]:
        return [
            web.post("/api/orders", self.submit),
            web.get("/api/orders", self.page),
            web.get("/api/orders/{id:.+}", self.show),
            web.delete("/api/orders/{id:.+}", self.cancel),
            web.post("/api/import", self.import_file),
            web.post("/api/import/preview", self.preview_file),
        ]

    async def submit(self, request: web.Request) -> web.Response:
        key = request.headers.get("Idempotency-Key", "")
        order = order_from_json(await read_json(request), key)
        await self._mirror.present_fleet()
        receipt = await self._allocator.submit_order(order)
        if not receipt.accepted:
            raise Refusal(_STATUS_OF_REFUSAL.get(receipt.refusal, 422), receipt.reason)
        return web.json_response(
            _receipt_json(receipt),
            status=200 if receipt.repeated else 201,
            headers={"Location": _address_of(receipt.id)},
        )

    async def import_file(self, request: web.Request) -> web.Response:
        """A file that cannot be read submits nothing; otherwise each order stands alone."""
        async with self._upload(request) as (body, name, form):
            with collecting() as found:
                orders = await asyncio.to_thread(parse_orders, body, name, self.site, form)
            await self._mirror.present_fleet()
            receipts = await self._submit_in_turn(orders)
        return web.json_response(
            {
                "accepted": all(receipt.accepted for receipt in receipts),
                "orders": [_receipt_json(receipt) for receipt in receipts],
                "warnings": found.warnings,
            }
        )

    async def preview_file(self, request: web.Request) -> web.Response:
        async with self._upload(request) as (body, name, form):
            return web.json_response(await asyncio.to_thread(preview, body, name, self.site, form))

    async def page(self, request: web.Request) -> web.Response:
        finished = read_count(request, "finished", 100)
        offset, limit = read_count(request, "offset", 0), read_count(request, "limit", 1000)
        await self._mirror.present_fleet()
        orders, more = await self._allocator.list_orders(finished, offset, limit)
        return web.json_response({"orders": orders, "more": more})

    async def show(self, request: web.Request) -> web.Response:
        return web.json_response(await self._find(read_name(request, "id")))

    async def cancel(self, request: web.Request) -> web.Response:
        order_id = read_name(request, "id")
        await self._mirror.present_fleet()
        answer = await self._allocator.cancel_order(order_id)
        if not answer.accepted and (await self._find(order_id))["state"] != "cancelled":
            raise Refusal(409, answer.reason)
        return web.json_response({"accepted": True, "reason": ""})

    @contextlib.asynccontextmanager
    async def _upload(self, request: web.Request) -> AsyncIterator[tuple[bytes, str, OrderFormat]]:
        """A file, its name and how to read it, while it counts towards `MAX_IMPORTS`."""
        if self._imports.locked():
            raise Refusal(503, f"{MAX_IMPORTS} files are being imported already; try again")
        async with self._imports:
            body, query = await read_bytes(request, MAX_ORDERS_BYTES), request.query
            form = format_from_words(query.getall("column", []), query)
            yield body, query.get("name", "the file"), form

    async def _find(self, order_id: str) -> Json:
        await self._mirror.present_fleet()
        order = await self._allocator.get_order(order_id)
        if order is None:
            raise Refusal(404, f"there is no order {order_id!r}")
        return order

    async def _submit_in_turn(self, orders: list[OrderRequest]) -> list[Receipt]:
        receipts = []
        try:
            for order in orders:
                receipt = await self._allocator.submit_order(order)
                receipts.append(receipt._replace(id=receipt.id or order.id))
        except UnavailableError as error:
            reason = f"{error}; send the file again"
            receipts += [Receipt(False, reason, order.id) for order in orders[len(receipts) :]]
        return receipts


def _receipt_json(receipt: Receipt) -> Json:
    return {key: getattr(receipt, key) for key in ("accepted", "id", "repeated", "reason")}


def _address_of(order_id: str) -> str:
    stand_in = "-?id=" if order_id in (".", "..") else ""
    return f"/api/orders/{stand_in}{quote(order_id, safe='')}"
