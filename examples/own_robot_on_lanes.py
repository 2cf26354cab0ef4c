"""The robot of own_robot.py on a site with lanes: it drives only its released moves.

python3 examples/own_robot_on_lanes.py [--ros-args -p robot:=NAME -p speed:=1.0]
"""

import contextlib
import math

import rclpy
from geometry_msgs.msg import Point
from own_robot import OwnRobot
from rclpy.executors import ExternalShutdownException
from rclpy.qos import DurabilityPolicy, QoSProfile

from done_cpta_ros.msg import MoveProgress, Moves


class OwnRobotOnLanes(OwnRobot):
    def __init__(self):
        super().__init__()
        name, self.top_speed = self.get_parameter("robot").value, self.speed
        self.moves, self.progress, self.begun = Moves(), MoveProgress(), 0
        self.progress_out = self.create_publisher(MoveProgress, f"{name}/move_progress", 1)
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self.create_subscription(Moves, f"{name}/moves", self.on_moves, latched)

    def on_moves(self, moves):
        if moves.revision > self.moves.revision:
            self.moves = moves

    def left(self):
        done = self.progress.number
        return [move for move in self.moves.moves if move.released and move.number > done]

    def step(self):
        if left := self.left():
            self.drive(left[0], left[-1])
        self.progress_out.publish(self.progress)
        super().step()

    def drive(self, move, last):
        elsewhere = math.hypot(move.start_x - self.x, move.start_y - self.y) > move.deviation
        if move.number != self.begun and elsewhere:
            self.progress = MoveProgress(number=last.number, halted=True, x=self.x, y=self.y)
            return
        self.begun, self.speed = move.number, min(self.top_speed, move.speed)
        if super().drive_towards(Point(x=move.end_x, y=move.end_y)):
            self.progress = MoveProgress(number=move.number)
        self.speed = self.top_speed

    def drive_towards(self, goal):
        """The moves bring the robot to each stop, and there they end."""
        return not self.left() and math.hypot(goal.x - self.x, goal.y - self.y) <= 0.1


if __name__ == "__main__":
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(OwnRobotOnLanes())
