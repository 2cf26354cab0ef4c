"""A stream of made-up orders, for demos and simulators: `ros2 run done_cpta_ros orders SITE`."""

from __future__ import annotations

import sys
import time
from collections.abc import Sequence

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from done_cpta_ros.dispatch.timebase import Timebase
from done_cpta_ros.model.site import Site
from done_cpta_ros.msg import Order, OrderStatus
from done_cpta_ros.nodes import convert, parameters, qos
from done_cpta_ros.nodes.runtime import clock_reading, site_node_main
from done_cpta_ros.sim.orders import OrderStream
from done_cpta_ros.srv import SubmitOrder

_PERIOD = 0.05  # wall seconds
_SILENCE = 2.0  # wall seconds without a status, after which the service is asked


class OrdersNode(Node):
    """Publishes on `orders`. A topic gives no receipt, so an unanswered order is submitted."""

    def __init__(self, site: Site) -> None:
        super().__init__("orders")
        number = parameters.number
        self._count = number(self, "count", 0, 0, 10**9, "Orders to send; 0 for no end")
        self._rate = number(self, "rate", 0.2, 1e-6, 10_000.0, "Mean orders a second")
        seed = number(self, "seed", 0, 0, 2**31 - 1, "Seed of the orders")
        # The journal remembers ids, so each run needs its own.
        self._stream = OrderStream(site, seed, prefix=f"{int(time.time()) % 16**5:05x}")
        self._time = Timebase(clock_reading(self))
        self._next_at: float | None = None
        self._sent = 0
        self._unanswered: dict[str, tuple[float, Order]] = {}
        self._orders = self.create_publisher(Order, "orders", qos.BURST)
        self._submit = self.create_client(SubmitOrder, "submit_order")
        self.create_subscription(OrderStatus, "order_status", self._answered, qos.BURST)
        self.create_timer(_PERIOD, self._step, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _step(self) -> None:
        now = self._time.steady(clock_reading(self))
        if not self._submit.service_is_ready():
            self._next_at = None
            return
        if self._next_at is None:
            self._next_at = now
        while self._next_at <= now and not 0 < self._count <= self._sent:
            order = convert.order_msg(self._stream.next_order())
            self._orders.publish(order)
            self._unanswered[order.id] = (time.monotonic(), order)
            self._sent += 1
            self._next_at += self._stream.gap(self._rate)
        self._ask_again()

    def _ask_again(self) -> None:
        for sent_at, order in list(self._unanswered.values()):
            if time.monotonic() - sent_at > _SILENCE:
                self._unanswered[order.id] = (time.monotonic(), order)
                answer = self._submit.call_async(SubmitOrder.Request(order=order))
                answer.add_done_callback(lambda done: self._answered(done.result()))

    def _answered(self, answer: OrderStatus | SubmitOrder.Response) -> None:
        self._unanswered.pop(answer.id, None)


def main(argv: Sequence[str] | None = None) -> int:
    return site_node_main("orders", OrdersNode, argv)


if __name__ == "__main__":
    sys.exit(main())
