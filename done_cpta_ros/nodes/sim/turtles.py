"""Makes turtlesim look like a fleet: a turtle for each robot, with its pose as odometry."""

from __future__ import annotations

import colorsys
import functools
import importlib
import math
import time
from collections.abc import Generator, Sequence
from typing import Any

from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.publisher import Publisher

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import Site
from done_cpta_ros.nodes import convert, qos
from done_cpta_ros.nodes.runtime import site_node_main

SIZE = 11.08  # of turtlesim's square
_ODOMETRY_PERIOD = 0.045  # seconds; turtlesim sends a pose every 0.016
_RETRY = 3.0  # seconds, as DDS can lose the answer to a client that it has just met
_MARKER = "marker_turtle"

Steps = Generator[None, None, Any]


class TurtlesNode(Node):
    """Replaces `turtle1` by the site's robots, and draws a square at each station."""

    def __init__(self, site: Site) -> None:
        super().__init__("turtles")
        _check_fits(site)
        messages, self._services_module = _interfaces()
        self._site = site
        self._relayed_at = dict.fromkeys(site.robots, -math.inf)
        for name in site.robots:
            odometry = self.create_publisher(Odometry, f"{name}/odom", qos.LATEST)
            relay = functools.partial(self._relay, name, odometry)
            self.create_subscription(messages.Pose, f"{name}/pose", relay, qos.SENSOR)
        steps = self._set_up()
        self._timer = self.create_timer(0.02, lambda: next(steps, None))

    def _relay(self, name: str, odometry: Publisher, pose: Any) -> None:
        if time.monotonic() - self._relayed_at[name] < _ODOMETRY_PERIOD:
            return
        self._relayed_at[name] = time.monotonic()
        message = Odometry(child_frame_id=f"{name}/base_link")
        message.header.stamp = self.get_clock().now().to_msg()
        message.header.frame_id = self._site.frame
        convert.fill_pose(message.pose.pose, Pose(pose.x, pose.y, pose.theta))
        message.twist.twist.linear.x = pose.linear_velocity
        message.twist.twist.angular.z = pose.angular_velocity
        odometry.publish(message)

    def _set_up(self) -> Steps:
        yield from self._call("Kill", "kill", name="turtle1")
        for station in self._site.stations.values():
            yield from self._mark(station.pose)
        for index, (name, robot) in enumerate(self._site.robots.items()):
            x, y, yaw = robot.start
            yield from self._call("Spawn", "spawn", name=name, x=x, y=y, theta=yaw)
            # The hues leave out the blue of the background.
            hue = 0.8 + 0.7 * index / len(self._site.robots)
            r, g, b = (round(255 * part) for part in colorsys.hsv_to_rgb(hue % 1, 0.75, 1))
            yield from self._call("SetPen", f"{name}/set_pen", r=r, g=g, b=b, width=2)
        self._timer.cancel()
        self.get_logger().info(f"ready: {len(self._site.robots)} turtles")

    def _mark(self, place: Pose) -> Steps:
        corners = [(place.x + dx, place.y + dy) for dx, dy in _SQUARE]
        x, y = corners[-1]
        yield from self._call("Spawn", "spawn", name=_MARKER, x=x, y=y)
        for x, y in corners:
            yield from self._call("TeleportAbsolute", f"{_MARKER}/teleport_absolute", x=x, y=y)
        yield from self._call("Kill", "kill", name=_MARKER)

    def _call(self, kind: str, service: str, **fields: object) -> Steps:
        """Yields until turtlesim has answered. Each of these calls is safe to repeat."""
        interface = getattr(self._services_module, kind)
        known = [client for client in self.clients if client.srv_name == service]
        client = known[0] if known else self.create_client(interface, service)
        while True:
            asked_at, answer = time.monotonic(), None
            while time.monotonic() - asked_at < _RETRY:
                if answer is None and client.service_is_ready():
                    answer = client.call_async(interface.Request(**fields))
                yield
                if answer is not None and answer.done():
                    return
            self.get_logger().warning(
                f"waiting for turtlesim's {service}", throttle_duration_sec=10
            )


_SQUARE = ((0.45, 0.45), (-0.45, 0.45), (-0.45, -0.45), (0.45, -0.45))


def _interfaces() -> tuple[Any, Any]:
    """The messages and services, which have had a package of their own since Kilted."""
    for package in ("turtlesim_msgs", "turtlesim"):
        try:
            return importlib.import_module(f"{package}.msg"), importlib.import_module(
                f"{package}.srv"
            )
        except ImportError:
            continue
    raise InputError("turtlesim is not installed; install ros-$ROS_DISTRO-turtlesim")


def _check_fits(site: Site) -> None:
    places = {
        "robot": {name: robot.start for name, robot in site.robots.items()},
        "station": {name: station.pose for name, station in site.stations.items()},
        "location": site.locations,
        "charger": site.chargers,
        "parking place": site.parking,
    }
    for kind, poses in places.items():
        for name, (x, y, _) in poses.items():
            if not (0 <= x <= SIZE and 0 <= y <= SIZE):
                raise InputError(
                    f"the {kind} {name!r} is at ({x:g}, {y:g}), and turtlesim's floor goes "
                    f"from 0 to {SIZE} each way"
                )


def main(argv: Sequence[str] | None = None) -> int:
    return site_node_main("turtles", TurtlesNode, argv)
