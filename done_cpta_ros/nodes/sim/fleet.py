"""The simulated fleet as one node, on the same topics as real robots."""

from __future__ import annotations

import math
import time

from nav_msgs.msg import Odometry
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rosgraph_msgs.msg import Clock as ClockMsg
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Header

from done_cpta_ros.dispatch.timebase import Timebase
from done_cpta_ros.model.routes import StopReport
from done_cpta_ros.model.site import Site
from done_cpta_ros.msg import RobotCapacity, Route, StopResult
from done_cpta_ros.nodes import convert, parameters, qos
from done_cpta_ros.nodes.endpoints import Endpoints
from done_cpta_ros.nodes.move_msgs import MovesLink
from done_cpta_ros.nodes.site_watch import SiteWatch
from done_cpta_ros.sim.fleet import Fleet
from done_cpta_ros.sim.robot import SimRobot

_FASTEST_STEP = 0.02  # wall seconds
_LONGEST_STEP = 1.0  # simulated seconds; a fleet that cannot keep up runs slow instead
_STATE_PERIOD = 1.0  # simulated seconds between reports of capacity and battery
_REPEAT_PERIOD = 0.3  # wall seconds between repeats of a result


class FleetNode(Node):
    """Runs on the node's clock times `time_factor`, and can publish that as `/clock`."""

    def __init__(self, site: Site) -> None:
        super().__init__("fleet")
        number = parameters.number
        self._factor = number(self, "time_factor", 1.0, 0.01, 100.0, "Simulated seconds a second")
        rate = number(self, "odom_rate", 10.0, 0.1, 100.0, "Odometry messages a simulated second")
        failures = number(self, "failure_rate", 0.0, 0.0, 1.0, "Share of stops that fail")
        seed = number(self, "seed", 0, 0, 2**31 - 1, "Seed of the failures")
        own_clock = parameters.switch(self, "publish_clock", False, "Publish its time on /clock")
        held = ParameterDescriptor(description="Robots that stand still, with commas between")
        self.declare_parameter("held", "", held)
        if self._factor != 1 and not own_clock:
            self.get_logger().warning(
                "time_factor is not 1, so the allocator's times are wrong unless you also set "
                "publish_clock here and use_sim_time there"
            )

        steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._source = steady if own_clock else self.get_clock()
        self._clock_out = self.create_publisher(ClockMsg, "/clock", 10) if own_clock else None
        self._time = Timebase(self._reading())
        self._stepped_at = self._time.steady(self._reading())
        self._frame = site.frame
        self._fleet = Fleet(site, seed, failures)
        if not site.lanes:  # a roadmap that is built in a step would silence every robot
            for spec in site.robots.values():
                site.travel_of(spec).path(spec.start.point, spec.start.point)
        self._links = {name: _Link(self, self._fleet.robots[name]) for name in site.ros_robots}
        SiteWatch(self, site, self._use)
        self.create_timer(max(1 / rate / self._factor, _FASTEST_STEP), self._step, clock=steady)
        self.get_logger().info(f"ready: {len(self._links)} robots at {self._factor:g} times speed")

    def _use(self, site: Site) -> None:
        self._fleet.use(site)
        for name in self._links.keys() - site.ros_robots.keys():
            self._links.pop(name).ends.close()
        for name in site.ros_robots.keys() - self._links.keys():
            self._links[name] = _Link(self, self._fleet.robots[name])

    def _reading(self) -> float:
        return float(self._source.now().nanoseconds * 1e-9)

    def _step(self) -> None:
        reading = self._reading()
        before, self._stepped_at = self._stepped_at, self._time.steady(reading)
        held = {name.strip() for name in self.get_parameter("held").value.split(",")}
        for robot in self._fleet.robots.values():
            robot.held = robot.name in held
        self._fleet.step(min((self._stepped_at - before) * self._factor, _LONGEST_STEP))

        stamp = convert.time_msg(self._fleet.now if self._clock_out else reading)
        if self._clock_out:
            self._clock_out.publish(ClockMsg(clock=stamp))
        header = Header(stamp=stamp, frame_id=self._frame)
        for link in self._links.values():
            link.report(header, self._fleet.now)


class _Link:
    """The topics of one simulated robot."""

    def __init__(self, owner: Node, robot: SimRobot) -> None:
        name = robot.name
        node = self.ends = Endpoints(owner)
        self._robot = robot
        self._odometry = Odometry(child_frame_id=f"{name}/base_link")
        self._state_at = -math.inf
        self._sent: list[StopReport] = []
        self._sent_at = -math.inf
        self._odom = node.create_publisher(Odometry, f"{name}/odom", qos.SENSOR)
        self._capacity = node.create_publisher(RobotCapacity, f"{name}/capacity", qos.SENSOR)
        self._battery = node.create_publisher(BatteryState, f"{name}/battery_state", qos.SENSOR)
        self._results = node.create_publisher(StopResult, f"{name}/stop_result", qos.RESULTS)
        node.create_subscription(Route, f"{name}/route", self._on_route, qos.LATCHED)
        self._moves = robot.moves and MovesLink(node, name, robot.moves)

    def report(self, header: Header, now: float) -> None:
        robot = self._robot
        self._odometry.header = header
        convert.fill_pose(self._odometry.pose.pose, robot.pose)
        self._odom.publish(self._odometry)
        if self._moves:
            self._moves.step(now)
        if now - self._state_at >= _STATE_PERIOD:
            self._state_at = now
            self._capacity.publish(convert.capacity_msg(robot.capacity()))
            if robot.battery is not None:
                level = float(robot.battery)
                self._battery.publish(BatteryState(header=header, percentage=level, present=True))
        self._send_results()

    def _on_route(self, message: Route) -> None:
        self._robot.keeper.accept(convert.route_from(message))
        self._send_results()

    def _send_results(self) -> None:
        results = self._robot.keeper.unacknowledged()
        if results != self._sent or time.monotonic() - self._sent_at >= _REPEAT_PERIOD:
            self._sent, self._sent_at = results, time.monotonic()
            for result in results:
                self._results.publish(convert.result_msg(result))
