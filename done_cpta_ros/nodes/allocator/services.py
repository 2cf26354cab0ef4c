"""The allocator's services."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from rclpy.node import Node

from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.dispatch.journal.file import JournalError
from done_cpta_ros.dispatch.reports.order_status import OrderStatus
from done_cpta_ros.errors import InputError
from done_cpta_ros.nodes import convert, qos
from done_cpta_ros.srv import (
    CancelOrder,
    GetOrder,
    ListOrders,
    PauseRobot,
    ResolveStranded,
    SetStation,
    SubmitOrder,
)

_PAGE = 1000


class Services:
    """`as_message` stamps a status."""

    def __init__(
        self, node: Node, dispatcher: Dispatcher, as_message: Callable[[OrderStatus], Any]
    ) -> None:
        self._node = node
        self._dispatcher = dispatcher
        self._as_message = as_message
        self._serve(SubmitOrder, "submit_order", self._submit)
        self._serve(GetOrder, "get_order", self._get)
        self._serve(ListOrders, "list_orders", self._list)
        self.command(CancelOrder, "cancel_order", lambda ask: dispatcher.cancel(ask.id))
        self.command(
            PauseRobot,
            "pause_robot",
            lambda ask: dispatcher.pause(ask.robot, ask.paused, ask.recall),
        )
        self.command(
            SetStation, "set_station", lambda ask: dispatcher.set_station(ask.station, ask.open)
        )
        self.command(
            ResolveStranded,
            "resolve_stranded",
            lambda ask: dispatcher.resolve_stranded(ask.robot, ask.order, ask.action),
        )

    def _serve(self, kind: type, name: str, fill: Callable[[Any, Any], None]) -> None:
        def callback(request: Any, response: Any) -> Any:
            try:
                fill(request, response)
            except JournalError as error:
                self._node.get_logger().error(f"{name}: {error}")
            return response

        self._node.create_service(kind, name, callback, qos_profile=qos.BURST)

    def command(self, kind: type, name: str, act: Callable[[Any], None]) -> None:
        """Serve a request that is either carried out or refused with a reason."""

        def fill(request: Any, response: Any) -> None:
            try:
                act(request)
            except InputError as error:
                response.reason = str(error)
            else:
                response.accepted = True

        self._serve(kind, name, fill)

    def _submit(self, request: SubmitOrder.Request, response: SubmitOrder.Response) -> None:
        (receipt,) = self._dispatcher.submit([convert.order_from(request.order)])
        response.accepted = not receipt.refusal
        response.id, response.refusal, response.reason, response.repeated = receipt

    def _get(self, request: GetOrder.Request, response: GetOrder.Response) -> None:
        if (status := self._dispatcher.order_status(request.id)) is not None:
            response.found, response.status = True, self._as_message(status)

    def _list(self, request: ListOrders.Request, response: ListOrders.Response) -> None:
        limit = min(request.limit or _PAGE, _PAGE)
        statuses = self._dispatcher.list_orders(request.finished, request.offset, limit + 1)
        response.orders = [self._as_message(status) for status in statuses[:limit]]
        response.more = len(statuses) > limit
