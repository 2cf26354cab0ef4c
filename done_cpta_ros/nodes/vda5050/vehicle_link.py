"""The topics of one vehicle, in ROS and in MQTT."""

from __future__ import annotations

import math
from contextlib import ExitStack
from pathlib import Path

from nav_msgs.msg import Odometry
from rclpy.node import Node
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Header, String

from done_cpta_ros.model.site import Site
from done_cpta_ros.msg import MoveProgress, Moves, RobotCapacity, Route, StopResult
from done_cpta_ros.nodes import convert, move_msgs, qos
from done_cpta_ros.nodes.endpoints import Endpoints
from done_cpta_ros.vda5050.broker import Broker
from done_cpta_ros.vda5050.contact import TOPICS
from done_cpta_ros.vda5050.guides import LaneGuide, PathGuide
from done_cpta_ros.vda5050.link import Link
from done_cpta_ros.vda5050.state import MAX_BYTES, State
from done_cpta_ros.vda5050.store import Store
from done_cpta_ros.vda5050.vehicle import Vehicle

_REPEAT = 0.5  # least seconds between repeats of what has not changed; each takes a new state
_STARTUP = 3.0  # seconds in which no word from a vehicle is not worth a warning


class VehicleLink:
    """While the vehicle is silent so is its robot, but for the condition that says why."""

    def __init__(self, node: Node, site: Site, name: str, broker: Broker, state: Path) -> None:
        spec = site.robots[name]
        assert spec.vda5050 is not None
        self._node, self._name, self._site = node, name, site
        self._resources = ExitStack()
        store = Store(state, name)
        self._resources.callback(store.close)
        self._link = Link(broker, spec.vda5050, TOPICS)
        self._resources.callback(self._link.close)
        self._lanes = LaneGuide() if site.lanes else None
        guide = self._lanes or PathGuide(site.travel_of(spec), spec)
        self._vehicle = Vehicle(spec, guide, store, self._link.publish, self._warn, site.floor)
        self._condition: str | None = None
        self._sent: object = None
        self._sent_at = -math.inf
        self._started_at = math.inf

        topics, ends = spec.topics.under(name), Endpoints(node)
        self._resources.callback(ends.close)
        self._odometry = ends.create_publisher(Odometry, topics.odom, qos.LATEST)
        self._battery = ends.create_publisher(BatteryState, topics.battery, qos.LATEST)
        self._capacity = ends.create_publisher(RobotCapacity, f"{name}/capacity", qos.LATEST)
        self._results = ends.create_publisher(StopResult, f"{name}/stop_result", qos.RESULTS)
        self._conditions = ends.create_publisher(String, f"{name}/condition", qos.LATCHED)
        ends.create_subscription(Route, f"{name}/route", self._on_route, qos.LATCHED)
        if self._lanes:
            self._progress = ends.create_publisher(
                MoveProgress, f"{name}/move_progress", qos.LATEST
            )
            ends.create_subscription(Moves, f"{name}/moves", self._on_moves, qos.LATCHED)

    def close(self) -> None:
        self._resources.close()

    def fits(self, site: Site) -> bool:
        """Whether it can go on as it is on that site."""
        old, name = self._site, self._name
        same_ways = bool(site.lanes) == bool(old.lanes) and site.has_floor_of(old)
        return same_ways and (site.robots.get(name), site.frame) == (old.robots[name], old.frame)

    def step(self, now: float) -> None:
        contact = self._vehicle.contact
        for topic, payload in self._link.take():
            if payload is None:
                contact.ignore(topic, f"it has more than {MAX_BYTES} bytes", now)
            else:
                contact.take(topic, payload, now)
        self._vehicle.step(now)
        self._tell_condition(now)
        pose = contact.new_pose()
        if (state := contact.fresh(now)) is None:
            return
        if pose is not None:
            message = Odometry(header=self._header(), child_frame_id=f"{self._name}/base_link")
            convert.fill_pose(message.pose.pose, pose)
            self._odometry.publish(message)
        self._report(state, now)

    def _on_route(self, message: Route) -> None:
        self._vehicle.accept(convert.route_from(message))

    def _on_moves(self, message: Moves) -> None:
        assert self._lanes is not None
        self._lanes.accept(move_msgs.moves_from(message))

    def _report(self, state: State, now: float) -> None:
        results, capacity = self._vehicle.keeper.unacknowledged(), self._vehicle.capacity()
        progress = self._lanes.keeper.report() if self._lanes else None
        due = self._vehicle.contact.heard_at - self._sent_at >= _REPEAT
        if (results, capacity, progress) == self._sent and not due:
            return
        self._sent, self._sent_at = (results, capacity, progress), now
        if progress is not None:
            self._progress.publish(move_msgs.progress_msg(progress))
        for result in results:
            self._results.publish(convert.result_msg(result))
        self._capacity.publish(convert.capacity_msg(capacity))
        if state.battery is not None:
            message = BatteryState(header=self._header(), percentage=state.battery, present=True)
            if state.charging:
                message.power_supply_status = BatteryState.POWER_SUPPLY_STATUS_CHARGING
            self._battery.publish(message)

    def _tell_condition(self, now: float) -> None:
        self._started_at = min(self._started_at, now)
        if self._vehicle.contact.state is None and now < self._started_at + _STARTUP:
            return
        condition = self._link.trouble or self._vehicle.condition(now)
        if condition == self._condition:
            return
        self._condition = condition
        self._conditions.publish(String(data=condition))
        if condition:
            self._warn(condition)
        else:
            self._node.get_logger().info(f"{self._name} is ready for work")

    def _warn(self, text: str) -> None:
        self._node.get_logger().warning(f"{self._name}: {text}")

    def _header(self) -> Header:
        return Header(stamp=self._node.get_clock().now().to_msg(), frame_id=self._site.frame)
