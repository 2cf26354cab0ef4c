"""The node behind the dashboard and the HTTP API."""

from __future__ import annotations

import asyncio
import contextlib
import socket
from collections.abc import Callable, Sequence, Set
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from geometry_msgs.msg import Pose as PoseMsg
from rclpy.node import Node
from rclpy.subscription import Subscription

from done_cpta_ros.model.orders import OrderRequest
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import Site
from done_cpta_ros.msg import Domains, FleetState, Lanes, Learned, OrderStatus, Route, TrafficState
from done_cpta_ros.nodes import qos
from done_cpta_ros.nodes.convert import fill_pose, order_msg
from done_cpta_ros.nodes.message_json import message_json
from done_cpta_ros.nodes.runtime import ros_context, spin
from done_cpta_ros.nodes.signals import stop_on_signals
from done_cpta_ros.nodes.site_watch import SiteWatch
from done_cpta_ros.nodes.web.calls import ServiceCalls
from done_cpta_ros.srv import (
    CancelOrder,
    GetOrder,
    ListOrders,
    LocateRobot,
    PauseRobot,
    ReloadSite,
    RemoveRobot,
    ResolveStranded,
    SetArea,
    SetStation,
    SubmitOrder,
    TakeOffFloor,
)
from done_cpta_ros.web.allocator import Answer, Json, Listener, Receipt
from done_cpta_ros.web.feed import DOMAINS, LANES, ROUTE, TRAFFIC
from done_cpta_ros.web.guard import Access
from done_cpta_ros.web.server import Server

_SERVICES = {
    "submit_order": SubmitOrder,
    "cancel_order": CancelOrder,
    "get_order": GetOrder,
    "list_orders": ListOrders,
    "pause_robot": PauseRobot,
    "locate_robot": LocateRobot,
    "remove_robot": RemoveRobot,
    "reload_site": ReloadSite,
    "set_station": SetStation,
    "set_area": SetArea,
    "take_off_floor": TakeOffFloor,
    "resolve_stranded": ResolveStranded,
}


class RosAllocator:
    """The web server's `Allocator`, over the ROS interface. Messages are handed to `loop`."""

    def __init__(self, node: Node, loop: asyncio.AbstractEventLoop) -> None:
        self._node = node
        self._loop = loop
        self._call = ServiceCalls(node, _SERVICES).call
        self._wanted: Set[str] = set()
        self._learned: Learned | None = None
        self._on_demand: dict[str, Subscription] = {}

    def listen(self, listener: Listener) -> None:
        def on_fleet(fleet: FleetState) -> None:
            self._hand_over(listener.on_fleet, fleet)
            self._follow_demand(listener, fleet)

        self._node.create_subscription(FleetState, "fleet_state", on_fleet, qos.LATEST)
        self._node.create_subscription(Learned, "learned", self._on_learned, qos.LATCHED)
        self._relay(OrderStatus, "order_status", listener.on_order, qos.BURST)

    def want(self, kinds: Set[str]) -> None:
        self._wanted = kinds

    def learned(self) -> Json | None:
        return self._learned and message_json(self._learned)

    async def submit_order(self, order: OrderRequest) -> Receipt:
        response = await self._call("submit_order", order=order_msg(order))
        return Receipt(*(getattr(response, field) for field in Receipt._fields))

    async def cancel_order(self, order_id: str) -> Answer:
        return await self._command("cancel_order", id=order_id)

    async def get_order(self, order_id: str) -> Json | None:
        response = await self._call("get_order", id=order_id)
        return message_json(response.status) if response.found else None

    async def list_orders(self, finished: int, offset: int, limit: int) -> tuple[list[Json], bool]:
        response = await self._call("list_orders", finished=finished, offset=offset, limit=limit)
        return [message_json(order) for order in response.orders], response.more

    async def pause_robot(self, robot: str, paused: bool, recall: bool) -> Answer:
        return await self._command("pause_robot", robot=robot, paused=paused, recall=recall)

    async def locate_robot(self, robot: str, pose: Pose) -> Answer:
        message = PoseMsg()
        fill_pose(message, pose)
        return await self._command("locate_robot", robot=robot, pose=message)

    async def remove_robot(self, robot: str) -> Answer:
        return await self._command("remove_robot", robot=robot)

    async def reload_site(self) -> Answer:
        return await self._command("reload_site")

    async def set_station(self, station: str, is_open: bool) -> Answer:
        return await self._command("set_station", station=station, open=is_open)

    async def set_area(self, area: str, is_open: bool, polygon: list[float]) -> Answer:
        return await self._command("set_area", area=area, open=is_open, polygon=polygon)

    async def take_off_floor(self, robot: str) -> Answer:
        return await self._command("take_off_floor", robot=robot)

    async def resolve_stranded(self, robot: str, order_id: str, action: str) -> Answer:
        return await self._command("resolve_stranded", robot=robot, order=order_id, action=action)

    async def _command(self, service: str, **fields: Any) -> Answer:
        response = await self._call(service, **fields)
        return Answer(response.accepted, response.reason)

    def _on_learned(self, message: Learned) -> None:
        self._learned = message

    def _follow_demand(self, listener: Listener, fleet: FleetState) -> None:
        """These cost both nodes work, so they are subscribed to only while they are read."""
        topics: dict[str, tuple[Any, Callable[[Json], None]]] = {}
        if ROUTE in self._wanted:
            topics = {f"{robot.name}/route": (Route, listener.on_route) for robot in fleet.robots}
        if DOMAINS in self._wanted:
            topics["domains"] = (Domains, listener.on_domains)
        if LANES in self._wanted:
            topics["lanes"] = (Lanes, listener.on_lanes)
        if TRAFFIC in self._wanted:
            topics["traffic_state"] = (TrafficState, listener.on_traffic)
        for topic in self._on_demand.keys() - topics.keys():
            self._node.destroy_subscription(self._on_demand.pop(topic))
        for topic in topics.keys() - self._on_demand.keys():
            kind, hear = topics[topic]
            self._on_demand[topic] = self._relay(kind, topic, hear, qos.LATCHED)

    def _relay(self, kind: Any, topic: str, hear: Callable[[Json], None], how: Any) -> Subscription:
        return self._node.create_subscription(
            kind, topic, lambda message: self._hand_over(hear, message), how
        )

    def _hand_over(self, hear: Callable[[Json], None], message: Any) -> None:
        self._loop.call_soon_threadsafe(hear, message_json(message))


def run_web(
    site: Site,
    access: Access,
    listener: socket.socket,
    on_ready: Callable[[], object],
    ros_args: Sequence[str] = (),
) -> int:
    """Spin the node on this thread and serve on another, until SIGINT or SIGTERM."""
    with ros_context(ros_args), contextlib.closing(asyncio.new_event_loop()) as loop:
        node = Node("web")
        server = Server(site, RosAllocator(node, loop), access)
        SiteWatch(node, site, lambda new: loop.call_soon_threadsafe(server.use, new))
        stop = stop_on_signals()
        serving = loop.create_task(server.serve(listener, on_ready))
        with ThreadPoolExecutor(1, "http") as thread:
            served = thread.submit(loop.run_until_complete, serving)
            try:
                spin(node, lambda: stop.is_set() or served.done())
            finally:
                loop.call_soon_threadsafe(serving.cancel)
        node.destroy_node()
        if not serving.cancelled():
            serving.result()  # raises what ended the server
    return 0
