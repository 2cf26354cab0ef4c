"""A robot that keeps the route contract, with nothing but rclpy and the messages.

    python3 examples/own_robot.py [--ros-args -p robot:=NAME -p speed:=1.0]

Replace `drive_towards` and `move_goods` with your own base and gripper.
"""

import contextlib
import math

import rclpy
from nav_msgs.msg import Odometry
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from done_cpta_ros.msg import RobotCapacity, Route, Stop, StopResult

PERIOD = 0.1  # seconds
MAX_LOAD = 50.0  # kilograms


class OwnRobot(Node):
    def __init__(self):
        super().__init__("own_robot")
        name = self.declare_parameter("robot", "my_robot").value
        self.speed = self.declare_parameter("speed", 1.0).value
        self.x, self.y, self.load = 2.0, 2.0, 0.0
        self.route = Route()
        self.results = {}  # by stop id; keep these and the load on disk to survive a restart

        self.odom = self.create_publisher(Odometry, f"{name}/odom", 1)
        self.capacity = self.create_publisher(RobotCapacity, f"{name}/capacity", 1)
        self.reports = self.create_publisher(StopResult, f"{name}/stop_result", 100)
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self.create_subscription(Route, f"{name}/route", self.on_route, latched)
        self.create_timer(PERIOD, self.step)

    def on_route(self, route):
        if route.revision <= self.route.revision:
            return
        self.route = route
        for stop_id in route.called_off:  # one that is already done keeps its result
            failure = StopResult(stop_id=stop_id, outcome=StopResult.FAILED, reason="called off")
            self.results.setdefault(stop_id, failure)

    def step(self):
        released = [stop for stop in self.route.stops if stop.released]
        stop = next((stop for stop in released if stop.id not in self.results), None)
        if stop is not None and self.drive_towards(stop.pose.position):
            self.move_goods(stop)
            self.results[stop.id] = StopResult(stop_id=stop.id, outcome=StopResult.DONE)

        # A result is repeated until the route no longer names its stop.
        for stop_id in [*self.route.called_off, *(stop.id for stop in released)]:
            if stop_id in self.results:
                self.reports.publish(self.results[stop_id])

        odometry = Odometry()
        odometry.header.stamp = self.get_clock().now().to_msg()
        odometry.header.frame_id = "map"  # the site's frame, so the pose is used as it is
        odometry.pose.pose.position.x, odometry.pose.pose.position.y = self.x, self.y
        self.odom.publish(odometry)
        self.capacity.publish(RobotCapacity(max_load=MAX_LOAD, load=self.load, speed=self.speed))

    def drive_towards(self, goal):
        """Move for one period, and return whether the robot is there."""
        metres = math.hypot(goal.x - self.x, goal.y - self.y)
        share = min(self.speed * PERIOD / metres, 1.0) if metres else 1.0
        self.x += share * (goal.x - self.x)
        self.y += share * (goal.y - self.y)
        return share == 1.0

    def move_goods(self, stop):
        if stop.kind in (Stop.PICK, Stop.DELIVER):
            self.load = max(self.load + stop.load_change, 0.0)
        self.get_logger().info(f"{stop.kind} at {stop.target}: {self.load:g} kg on board")


if __name__ == "__main__":
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(OwnRobot())
