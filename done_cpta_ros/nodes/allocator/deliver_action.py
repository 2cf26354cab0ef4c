"""The action `deliver_order`: the goal is an order, and the feedback is its status."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.task import Future

from done_cpta_ros.action import DeliverOrder
from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.dispatch.records import CANCELLED, DELIVERED, FAILED
from done_cpta_ros.dispatch.reports.order_status import REJECTED, OrderStatus
from done_cpta_ros.errors import InputError
from done_cpta_ros.nodes import convert

_FINAL = (DELIVERED, CANCELLED, FAILED)


class DeliverAction:
    """Every goal is accepted, since only an aborted one can say why its order was rejected.

    Goals end with the process and orders do not, so a client sends the same goal again.
    """

    def __init__(
        self, node: Node, dispatcher: Dispatcher, as_message: Callable[[OrderStatus], Any]
    ) -> None:
        self._node = node
        self._dispatcher = dispatcher
        self._as_message = as_message
        self._waiting: dict[str, list[tuple[Any, Future]]] = {}  # by order
        self._server = ActionServer(
            node,
            DeliverOrder,
            "deliver_order",
            self._execute,
            handle_accepted_callback=self._submit,
            cancel_callback=self._cancel,
            callback_group=ReentrantCallbackGroup(),
        )

    def close(self) -> None:
        self._server.destroy()

    def tell(self, status: OrderStatus) -> None:
        """Take a status that is being published. A rejection is of another order with this id."""
        if status.id not in self._waiting or status.state == REJECTED:
            return
        for goal, _ in self._waiting[status.id]:
            goal.publish_feedback(DeliverOrder.Feedback(status=self._as_message(status)))
        if status.state in _FINAL:
            for _, ended in self._waiting.pop(status.id):
                ended.set_result(status)

    def _submit(self, goal: Any) -> None:
        """At once, so that no cancel can come before its order."""
        (receipt,) = self._dispatcher.submit([convert.order_from(goal.request.order)])
        goal.receipt = receipt
        goal.execute()

    async def _execute(self, goal: Any) -> Any:
        receipt = goal.receipt
        status = None if receipt.refusal else self._dispatcher.order_status(receipt.id)
        if status is None:
            status = OrderStatus(receipt.id, REJECTED, receipt.reason)
        elif status.state not in _FINAL:
            ended = Future(executor=self._node.executor)
            self._waiting.setdefault(status.id, []).append((goal, ended))
            self.tell(status)
            status = await ended
        if status.state == DELIVERED:
            goal.succeed()
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.abort()
        return DeliverOrder.Result(status=self._as_message(status))

    def _cancel(self, goal: Any) -> Any:
        try:
            if not goal.receipt.refusal:
                self._dispatcher.cancel(goal.receipt.id)
        except InputError as error:
            self._node.get_logger().warning(f"order {goal.receipt.id!r} is not cancelled: {error}")
            return CancelResponse.REJECT
        return CancelResponse.ACCEPT
