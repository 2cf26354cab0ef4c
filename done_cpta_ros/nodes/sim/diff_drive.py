"""A kinematic simulator that is driven by `cmd_vel` alone: `ros2 run done_cpta_ros diff_drive`."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import replace

from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rosgraph_msgs.msg import Clock as ClockMsg

from done_cpta_ros.model.site import Site
from done_cpta_ros.nodes import convert, parameters, qos
from done_cpta_ros.nodes.runtime import site_node_main
from done_cpta_ros.sim.diff_drive import Base, Bases

_STEP = 0.05  # simulated seconds


class DiffDriveNode(Node):
    """Publishes `/clock` and each robot's odometry, and logs every contact as an error."""

    def __init__(self, site: Site) -> None:
        super().__init__("diff_drive")
        factor = parameters.number(
            self, "time_factor", 1.0, 0.1, 10.0, "Simulated seconds a second"
        )
        stamped = parameters.switch(self, "stamped", False, "cmd_vel is a TwistStamped")
        self._frame = site.frame
        self._bases = Bases(replace(site, robots=site.ros_robots))
        self._time = 0.0
        self._clock_out = self.create_publisher(ClockMsg, "/clock", 10)
        self._odometry = {}
        for name, base in self._bases.bases.items():
            self._odometry[name] = self.create_publisher(Odometry, f"{name}/odom", qos.LATEST)
            kind, obey = TwistStamped if stamped else Twist, functools.partial(_obey, base)
            self.create_subscription(kind, f"{name}/cmd_vel", obey, qos.LATEST)
        self.create_timer(_STEP / factor, self._step, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self.get_logger().info(f"ready: {len(self._odometry)} bases at {factor:g} times speed")

    def _step(self) -> None:
        self._bases.step(_STEP)
        self._time += _STEP
        stamp = convert.time_msg(self._time)
        self._clock_out.publish(ClockMsg(clock=stamp))
        for name, base in self._bases.bases.items():
            message = Odometry(child_frame_id=f"{name}/base_link")
            message.header.stamp, message.header.frame_id = stamp, self._frame
            convert.fill_pose(message.pose.pose, base.pose)
            message.twist.twist.linear.x, message.twist.twist.angular.z = base.forward, base.turn
            self._odometry[name].publish(message)
        for contact in self._bases.new_contacts():
            self.get_logger().error(contact)


def _obey(base: Base, message: Twist | TwistStamped) -> None:
    twist = getattr(message, "twist", message)
    base.command(twist.linear.x, twist.angular.z)


def main(argv: Sequence[str] | None = None) -> int:
    return site_node_main("diff_drive", DiffDriveNode, argv)
