"""Wires the dispatcher to ROS and steps it."""

from __future__ import annotations

import logging
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from std_msgs.msg import Header

from done_cpta_ros.dispatch import replanning
from done_cpta_ros.dispatch.books import Notice
from done_cpta_ros.dispatch.dispatcher import Commands, Dispatcher
from done_cpta_ros.dispatch.journal.file import JournalError
from done_cpta_ros.dispatch.journal.store import Journal
from done_cpta_ros.dispatch.reports import order_status
from done_cpta_ros.dispatch.rules.contact import MAX_ROBOTS
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.dispatch.timebase import ClockMark, Timebase, downtime
from done_cpta_ros.model.orders import OrderRequest
from done_cpta_ros.model.site import Site
from done_cpta_ros.msg import Order, OrderStatus
from done_cpta_ros.nodes import convert, parameters, qos
from done_cpta_ros.nodes.allocator import overview
from done_cpta_ros.nodes.allocator.deliver_action import DeliverAction
from done_cpta_ros.nodes.allocator.planning_thread import PlanningThread
from done_cpta_ros.nodes.allocator.reloading import Reloading
from done_cpta_ros.nodes.allocator.robot_link import RobotLink
from done_cpta_ros.nodes.allocator.services import Services
from done_cpta_ros.nodes.allocator.status_msgs import order_status_msg
from done_cpta_ros.nodes.allocator.traffic_link import TrafficLink
from done_cpta_ros.nodes.runtime import clock_reading, state_path
from done_cpta_ros.nodes.tf_poses import TfPoses
from done_cpta_ros.srv import LocateRobot, RemoveRobot

_STEP_PERIOD = 0.01  # wall seconds
# A step makes one search for a way. On an overloaded machine, steps are so rare that robots would
# stand unplanned, so one that is `_LATE` seconds after the last gets more states for each second.
_LATE, _CATCH_UP, _MOST_EFFORT = 0.15, 5000, 2000
_DISCOVERY_PERIOD = 1.0
_DISCOVERY_REST = 150  # times what a look takes, which in a large graph holds up every plan
_CAPACITY_TYPE = "done_cpta_ros/msg/RobotCapacity"


class AllocatorNode(Node):
    """Its timers run on the steady clock, so it answers while a simulation is paused."""

    def __init__(self, site: Site, journal_path: Path | None) -> None:
        self._closing = ExitStack()  # rclpy also destroys a node whose constructor has raised
        super().__init__("allocator")
        tuning = parameters.Tuning(self, parameters.knobs_of(Settings))
        settings = Settings(**tuning.values)
        self._frame = site.frame
        self._journal = Journal(journal_path or state_path(self, site, "sqlite"))
        self._closing.callback(self._journal.close)
        replanning.warm_up(site, settings, self.get_logger().info)
        self._simulated = bool(self.get_parameter("use_sim_time").value)
        self._time = self._resume_time()
        dispatcher = Dispatcher(site, settings, self._journal, self._now(), int(time.time()))
        self._dispatcher = dispatcher

        self._tf = TfPoses(self)
        self._links = {name: self._link(name) for name in dispatcher.books.robots}
        self._statuses = self.create_publisher(OrderStatus, "order_status", qos.BURST)
        self._overview = overview.Overview(self, dispatcher)
        self._planner = PlanningThread(dispatcher.replanner, settings, site.lanes is not None)
        self._closing.callback(self._planner.close)
        self._arrived: list[OrderRequest] = []
        self._closing.callback(self._save_last_orders)
        self.create_subscription(Order, "orders", self._on_order, qos.BURST)
        services = Services(self, dispatcher, self._stamped)
        services.command(RemoveRobot, "remove_robot", self._remove)
        services.command(LocateRobot, "locate_robot", self._locate)
        self._action = DeliverAction(self, dispatcher, self._stamped)
        self._closing.callback(self._action.close)
        Reloading(self, dispatcher, self._relink)
        tuning.follow(lambda values: self._tune(Settings(**values)))
        self._traffic = TrafficLink(self, dispatcher, services)
        self._traffic.publish(self._header())

        self._discover_at = 0.0
        self._stepped_at = time.monotonic()
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self.create_timer(_STEP_PERIOD, self._step, clock=steady)
        self.create_timer(overview.PERIOD, self._show, clock=steady)
        self.create_timer(_DISCOVERY_PERIOD, self._discover_robots, clock=steady)
        self.get_logger().info(
            f"ready: site {site.name}, {len(site.robots)} robots, {len(site.stations)} stations, "
            f"journal {self._journal.path}"
        )

    def destroy_node(self) -> None:
        self._closing.close()
        super().destroy_node()

    def _link(self, name: str) -> RobotLink:
        return RobotLink(self, self._dispatcher, self._tf, name)

    def _relink(self) -> None:
        for name in [name for name, link in self._links.items() if link.is_stale]:
            self._links.pop(name).close()
        for name in self._dispatcher.books.robots.keys() - self._links.keys():
            self._links[name] = self._link(name)

    def _remove(self, request: RemoveRobot.Request) -> None:
        try:
            self._dispatcher.remove_robot(request.robot)
        finally:
            self._relink()

    def _tune(self, settings: Settings) -> None:
        self._dispatcher.tune(settings)
        self._planner.settings = settings

    def _stamped(self, status: order_status.OrderStatus) -> OrderStatus:
        return self._status_msg(status, self._header())

    def _save_last_orders(self) -> None:
        self._dispatcher.submit(self._arrived)
        with suppress(JournalError):
            self._dispatcher.books.save(always=True)

    def _resume_time(self) -> Timebase:
        journal, reading = self._journal, clock_reading(self)
        if not journal.epoch:
            return Timebase(reading)
        seconds = downtime(journal.time, journal.clock, reading, self._simulated)
        return Timebase(reading, journal.time + seconds)

    def _now(self) -> float:
        now = self._time.steady(clock_reading(self))
        self._journal.clock = ClockMark(self._simulated, self._time.offset)
        return now

    def _locate(self, request: LocateRobot.Request) -> None:
        pose = convert.pose_from(request.pose)
        self._dispatcher.locate(request.robot, pose)
        self._links[request.robot].publish_located(pose, self._header())

    def _header(self) -> Header:
        stamp = convert.time_msg(self._time.on_clock(self._dispatcher.books.now))
        return Header(stamp=stamp, frame_id=self._frame)

    def _status_msg(self, status: order_status.OrderStatus, header: Header) -> OrderStatus:
        return order_status_msg(status, header, self._time.on_clock)

    def _on_order(self, message: Order) -> None:
        self._arrived.append(convert.order_from(message))

    def _step(self) -> None:
        dispatcher = self._dispatcher
        dispatcher.advance(self._now())
        if self._arrived:
            arrived, self._arrived = self._arrived, []
            dispatcher.submit(arrived)
        self._planner.collect()
        if dispatcher.traffic:  # reports are answered before this step's searches
            self._publish(dispatcher.step(sweep=False, effort=0))
        before, self._stepped_at = self._stepped_at, time.monotonic()
        more = int(_CATCH_UP * max(self._stepped_at - before - _LATE, 0))
        self._publish(dispatcher.step(effort=min(1 + more, _MOST_EFFORT)))
        self._planner.start_if_due()

    def _publish(self, commands: Commands) -> None:
        if commands.routes or commands.statuses or commands.moves:
            header = self._header()
            for update in commands.moves:
                self._links[update.robot].publish_moves(update, header)
            for route in commands.routes:
                self._links[route.robot].publish_route(route, header)
            for status in commands.statuses:
                self._statuses.publish(self._status_msg(status, header))
                self._action.tell(status)
        for notice in commands.notices:
            self._log(notice)

    def _show(self) -> None:
        header = self._header()
        self._overview.publish(header, self._planner.latest)
        self._traffic.publish(header)
        for link in self._links.values():
            link.publish_path(header)

    def _discover_robots(self) -> None:
        """Listen to each `<robot>/capacity` directly under this namespace."""
        if (started := time.monotonic()) < self._discover_at:
            return
        prefix, topics = self.get_namespace().rstrip("/") + "/", self.get_topic_names_and_types()
        self._discover_at = started + min(_DISCOVERY_REST * (time.monotonic() - started), 5.0)
        for topic, types in topics:
            if _CAPACITY_TYPE in types and topic.startswith(prefix):
                name, _, rest = topic.removeprefix(prefix).partition("/")
                new = rest == "capacity" and name not in self._links
                if new and len(self._links) <= MAX_ROBOTS:
                    self._links[name] = self._link(name)

    def _log(self, notice: Notice) -> None:
        """rclpy ties a level to each line of source that logs."""
        if notice.level >= logging.ERROR:
            self.get_logger().error(notice.text)
        elif notice.level >= logging.WARNING:
            self.get_logger().warning(notice.text)
        else:
            self.get_logger().info(notice.text)
