"""The allocator's services, for a program that asks one thing at a time."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rclpy.exceptions import InvalidNamespaceException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.orders import OrderRequest
from done_cpta_ros.nodes import convert
from done_cpta_ros.nodes.message_json import message_json
from done_cpta_ros.nodes.runtime import ros_context
from done_cpta_ros.srv import CancelOrder, GetOrder, ListOrders, ReloadSite, SubmitOrder
from done_cpta_ros.web.allocator import Json

_SERVICES = {
    "submit_order": SubmitOrder,
    "cancel_order": CancelOrder,
    "get_order": GetOrder,
    "list_orders": ListOrders,
    "reload_site": ReloadSite,
}
_POLL = 0.05  # seconds
_FIRST_REPEAT = 1.0  # seconds


@contextmanager
def order_client(namespace: str, ros_args: Sequence[str]) -> Iterator[OrderClient]:
    """A client for the allocator in `namespace`."""
    # A script may call this thousands of times, and each call would leave a log file.
    with ros_context(["--ros-args", "--disable-external-lib-logs", *ros_args]):
        try:
            node = Node(
                f"order_client_{os.getpid()}",
                namespace=namespace,
                enable_rosout=False,
                start_parameter_services=False,
            )
        except InvalidNamespaceException as error:
            cause = str(error).splitlines()[0].rstrip(":")
            raise InputError(f"--namespace {namespace!r}: {cause}") from None
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        try:
            yield OrderClient(node, executor)
        finally:
            executor.shutdown()
            node.destroy_node()


class OrderClient:
    """A call raises TimeoutError after `patience` seconds without an answer, or at `deadline`."""

    def __init__(self, node: Node, executor: SingleThreadedExecutor) -> None:
        self.patience = math.inf
        self.deadline = math.inf  # on time.monotonic()
        self._namespace = node.get_namespace()
        self._executor = executor
        self._clients = {name: node.create_client(kind, name) for name, kind in _SERVICES.items()}

    def submit(self, order: OrderRequest) -> Json:
        """The allocator's receipt. The order needs an id, or a repeat would be a second order."""
        return message_json(self._call("submit_order", order=convert.order_msg(order)))

    def cancel(self, order_id: str) -> Json:
        return {"id": order_id, **message_json(self._call("cancel_order", id=order_id))}

    def reload(self) -> Json:
        return message_json(self._call("reload_site"))

    def status(self, order_id: str) -> Json | None:
        answer = self._call("get_order", id=order_id)
        return message_json(answer.status) if answer.found else None

    def statuses(self, finished: int) -> list[Json]:
        """The orders under way, then the latest `finished` others."""
        found: dict[str, Json] = {}  # an order that moves between two pages comes twice
        offset, more = 0, True
        while more:
            page = self._call("list_orders", finished=finished, offset=offset)
            found |= {status.id: message_json(status) for status in page.orders}
            offset, more = offset + len(page.orders), page.more
        return list(found.values())

    def _call(self, service: str, **fields: Any) -> Any:
        """Repeats the request, since one is lost if the allocator restarts or DDS is not ready."""
        client = self._clients[service]
        give_up = min(time.monotonic() + self.patience, self.deadline)
        repeat_at, pause = 0.0, _FIRST_REPEAT
        sent: list[Any] = []
        while not (answered := [future for future in sent if future.done()]):
            if (now := time.monotonic()) > give_up:
                raise TimeoutError(
                    f"the allocator in the namespace {self._namespace} did not answer in time"
                    if sent
                    else f"found no allocator in the namespace {self._namespace}; check that it "
                    "runs, and --namespace and ROS_DOMAIN_ID"
                )
            if now >= repeat_at and client.service_is_ready():
                sent.append(client.call_async(_SERVICES[service].Request(**fields)))
                repeat_at, pause = now + pause, min(2 * pause, 10.0)
            self._executor.spin_once(timeout_sec=_POLL)
        for future in sent:
            if not future.done():
                client.remove_pending_request(future)
        return answered[0].result()
