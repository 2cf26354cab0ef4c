"""The route follower's node: routes in; results, capacity and requests to confirm out."""

from __future__ import annotations

import math
from collections.abc import Collection
from contextlib import ExitStack
from pathlib import Path

from rclpy.node import Node
from std_msgs.msg import String

from done_cpta_ros.dispatch.timebase import Timebase
from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.robot_site import load_robot_site
from done_cpta_ros.model.routes import RouteStop
from done_cpta_ros.model.site import Site
from done_cpta_ros.msg import RobotCapacity, Route, Stop, StopResult
from done_cpta_ros.nodes import convert, parameters, qos
from done_cpta_ros.nodes.follower.cmd_vel import CmdVelLink
from done_cpta_ros.nodes.follower.nav2 import Nav2Link
from done_cpta_ros.nodes.follower.nav2_lanes import Nav2LanesLink
from done_cpta_ros.nodes.runtime import clock_reading, state_path
from done_cpta_ros.nodes.site_watch import SiteWatch
from done_cpta_ros.robot.driving.feedback import NUMB
from done_cpta_ros.robot.follower import Follower
from done_cpta_ros.robot.handling import Handling
from done_cpta_ros.robot.memory import Memory

_REPEAT = 0.5  # seconds between repeats of the capacity and of results


class SiteChanged(Exception):
    """Ends a follower whose robot or floor is another now. It starts afresh on `site`."""

    def __init__(self, site: Site) -> None:
        self.site = site


class FollowerNode(Node):
    """Runs in the allocator's namespace, with the robot's topics under its name."""

    def __init__(
        self, site: Site, name: str, driver: str, confirmed: Collection[str], state: Path | None
    ) -> None:
        super().__init__(f"follower_{name}")
        self._resources = ExitStack()  # first: rclpy also destroys a node that failed to start
        number, log = parameters.number, self.get_logger()
        rate = number(self, "control_rate", 10.0, 5.0, 100.0, "Steps a second")
        knob = parameters.Knob(0.0, 0.0, 86400.0, "Seconds to wait for confirm; 0 for ever")
        tuning = parameters.Tuning(self, {"confirm_timeout": knob})
        self._memory = Memory(state or state_path(self, site, f"{name}.json"), name)
        self._resources.callback(self._memory.close)
        self._time = Timebase(clock_reading(self))
        self._link: Nav2Link | Nav2LanesLink | CmdVelLink
        if driver == "nav2" and site.lanes:
            self._link = Nav2LanesLink(self, site, name, self._now, self._memory)
        elif driver == "nav2":
            self._link = Nav2Link(self, site, name, self._now)
        else:
            self._link = CmdVelLink(self, site, name, self._now, self._memory)
        self._resources.callback(self._link.close)
        self._handling = Handling(site, confirmed, tuning.values["confirm_timeout"])
        tuning.follow(lambda values: setattr(self._handling, "timeout", values["confirm_timeout"]))
        self._name, self._finds_its_way = name, driver == "cmd_vel" and not site.lanes
        SiteWatch(self, site, self._use, lambda path: load_robot_site(path, name, driver))
        self._follower = Follower(
            site.robots[name], self._link.driver, self._handling, self._warn, self._memory
        )
        self._sent: object = None
        self._sent_at = -math.inf
        self._asked: RouteStop | None = None
        self._condition: str | None = None

        self._results = self.create_publisher(StopResult, f"{name}/stop_result", qos.RESULTS)
        self._capacity = self.create_publisher(RobotCapacity, f"{name}/capacity", qos.LATEST)
        self._conditions = self.create_publisher(String, f"{name}/condition", qos.LATCHED)
        self.create_subscription(Route, f"{name}/route", self._on_route, qos.LATCHED)
        if confirmed:
            self._requests = self.create_publisher(Stop, f"{name}/handling", qos.LATCHED)
            self._requests.publish(Stop())
            self.create_subscription(StopResult, f"{name}/confirm", self._on_confirm, qos.RESULTS)
        self.create_timer(1 / rate, self._step)
        log.info(f"ready: {name} drives by {driver}, with its state in {self._memory.path}")

    def destroy_node(self) -> None:
        self._resources.close()
        super().destroy_node()

    def halt(self) -> None:
        self._link.close()

    def _use(self, site: Site) -> None:
        old, name = self._handling.site, self._name
        same_ways = site.has_floor_of(old) and site.areas == old.areas
        same_robot = site.robots.get(name) == old.robots[name]
        if not same_robot or bool(site.lanes) != bool(old.lanes):
            raise SiteChanged(site)
        if self._finds_its_way and not same_ways:
            raise SiteChanged(site)
        self._handling.site = site
        self.get_logger().info("the site is reloaded")

    def _now(self) -> float:
        return self._time.steady(clock_reading(self))

    def _warn(self, text: str) -> None:
        self.get_logger().warning(text)

    def _on_route(self, message: Route) -> None:
        self._follower.accept(convert.route_from(message))

    def _on_confirm(self, message: StopResult) -> None:
        try:
            self._handling.confirm(convert.result_from(message))
        except InputError as error:
            self._warn(f"ignoring a message on confirm: {error}")

    def _step(self) -> None:
        now = self._now()
        self._follower.step(now)
        self._link.step(now)
        if (awaited := self._handling.awaited) != self._asked:
            self._asked = awaited
            self._requests.publish(convert.stop_msg(awaited) if awaited else Stop())
            if awaited:
                where = awaited.location or awaited.target
                self.get_logger().info(f"waiting for confirm: {awaited.kind} at {where}")
        lost = "" if isinstance(self._link, Nav2Link) else self._link.poses.lost
        hindrance = lost or self._follower.unready
        # A numb robot keeps its stops: only by trying to drive does it find that it can again.
        numb = isinstance(self._link, CmdVelLink) and self._link.driver.feedback.is_numb
        if (condition := hindrance or (NUMB if numb else "")) != self._condition:
            self._condition = condition
            self._conditions.publish(String(data=condition))
        results = self._follower.results()
        capacity = self._follower.capacity()._replace(paused=bool(hindrance))
        if (results, capacity) != self._sent or now - self._sent_at >= _REPEAT:
            self._sent, self._sent_at = (results, capacity), now
            for result in results:
                self._results.publish(convert.result_msg(result))
            self._capacity.publish(convert.capacity_msg(capacity))
