"""The driver that hands each stop to Nav2 as a `NavigateToPose` goal."""

from __future__ import annotations

import math
import posixpath
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rclpy.action import ActionClient
from rclpy.node import Node
from rclpy.task import Future

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.routes import ORDER_FAULT, ROBOT_FAULT, RouteStop
from done_cpta_ros.model.site import Site
from done_cpta_ros.nodes import convert, parameters
from done_cpta_ros.robot.driver import DONE, Outcome

_SUCCEEDED, _CANCELED = 4, 5  # of action_msgs/GoalStatus
# The error codes of FollowPath and ComputePathToPose that say whose fault it is: a plugin that
# is missing, no transform, or a start that is off the map or occupied; and a goal that is occupied.
_FAULTS = {**dict.fromkeys((101, 102, 201, 202, 203, 205), ROBOT_FAULT), 206: ORDER_FAULT}
_AFTER_REJECTION = 5.0  # seconds without new stops: Nav2 rejects every goal until it is active
_FLUSH = 0.2  # seconds for a last request to leave


@dataclass
class _Goal:
    """A goal that has been sent."""

    heard_at: float  # inf while the server owes no sign of life
    handle: Any = None
    withdrawn: bool = False
    outcome: Outcome | None = None


class Nav2Link:
    """A `Driver`. One goal is out at a time: cancelling one in Nav2 also drops the next in line."""

    def __init__(self, node: Node, site: Site, name: str, now: Callable[[], float]) -> None:
        try:
            from nav2_msgs import action
        except ImportError:
            raise InputError(
                "--driver nav2 needs the ROS package nav2_msgs; install ros-$ROS_DISTRO-nav2-msgs"
            ) from None
        knob = parameters.Knob(10.0, 0.1, 3600.0, "Seconds that Nav2 may be absent or silent")
        self._tuning = parameters.Tuning(node, {"server_timeout": knob})
        self._tuning.follow(lambda _: None)
        self.driver = self
        self._node = node
        self._now = now
        self._frame = site.frame
        navigate = posixpath.join(
            node.get_namespace(), site.robots[name].topics.under(name).navigate
        )
        self._kind, self._action = self._choose(action, navigate)
        self._client = ActionClient(node, self._kind, self._action)
        self._unsent: Any = None
        self._goal: _Goal | None = None
        self._seen_at: float | None = None
        self._rejected_at = -math.inf

    @property
    def _timeout(self) -> float:
        return float(self._tuning.values["server_timeout"])

    def go(self, stop: RouteStop, now: float) -> None:
        self.rest()
        self._unsent = request = self._kind.Goal()
        request.pose.header.frame_id = self._frame
        convert.fill_pose(request.pose.pose, stop.pose)

    def outcome(self, now: float) -> Outcome | None:
        if not self._unsent:
            return self._goal.outcome if self._goal else None
        if absence := self._absence(now):
            self._unsent = None  # or a server that turns up now would drive to a failed stop
            return Outcome(False, ROBOT_FAULT + absence)
        return None

    def hold(self) -> None:
        self.rest()

    def rest(self) -> None:
        self._unsent = None
        if (goal := self._goal) and not (goal.outcome or goal.withdrawn):
            self._withdraw(goal)

    def unready(self, now: float) -> str:
        if now - self._rejected_at < _AFTER_REJECTION:
            return "Nav2 rejects goals, as it does until it is active"
        return self._absence(now)

    def step(self, now: float) -> None:
        present = self._client.server_is_ready()
        if present or self._seen_at is None:
            self._seen_at = now
        if (goal := self._goal) and not goal.outcome:
            if self._absence(now) or now - goal.heard_at > self._timeout:
                self._withdraw(goal)
                goal.outcome = Outcome(False, f"{ROBOT_FAULT}{self._action} has stopped answering")
        elif self._unsent and present:
            self._send(self._unsent, now)

    def close(self) -> None:
        """Nav2 would otherwise drive on with nobody to report to."""
        if self._goal and not self._goal.outcome:
            self.rest()
            time.sleep(_FLUSH)
        self._client.destroy()

    def _absence(self, now: float) -> str:
        absent = self._seen_at is not None and now - self._seen_at > self._timeout
        return f"no action server at {self._action}; is Nav2 running?" if absent else ""

    def _choose(self, actions: Any, navigate: str) -> tuple[Any, str]:
        """The type and the name of its action."""
        return actions.NavigateToPose, navigate

    def _stamp(self, request: Any) -> None:
        request.pose.header.stamp = self._node.get_clock().now().to_msg()

    def _send(self, request: Any, now: float) -> None:
        self._stamp(request)
        self._unsent, self._goal = None, (goal := _Goal(now))
        sent = self._client.send_goal_async(request, lambda _: self._on_feedback(goal))
        sent.add_done_callback(lambda answer: self._on_answer(goal, answer))

    def _withdraw(self, goal: _Goal) -> None:
        goal.withdrawn, goal.heard_at = True, self._now()
        if goal.handle is not None:
            goal.handle.cancel_goal_async()

    def _on_feedback(self, goal: _Goal) -> None:
        if not goal.withdrawn:
            goal.heard_at = self._now()

    def _on_answer(self, goal: _Goal, answer: Future) -> None:
        handle = answer.result()
        if not handle.accepted:
            goal.outcome = Outcome(False, f"{ROBOT_FAULT}Nav2 rejected the goal")
            self._rejected_at = self._now()
            return
        # Feedback is optional, so silence counts against a server only once it has sent some.
        goal.handle, goal.heard_at = handle, math.inf
        handle.get_result_async().add_done_callback(lambda result: self._on_result(goal, result))
        if goal.withdrawn:
            self._withdraw(goal)

    def _on_result(self, goal: _Goal, answer: Future) -> None:
        status, result = answer.result().status, answer.result().result
        cancelled = f"{ROBOT_FAULT}the goal was cancelled"
        reason = cancelled if status == _CANCELED else "Nav2 aborted the goal"
        # Humble's result has neither field.
        if code := getattr(result, "error_code", 0):
            reason = f"{_FAULTS.get(code, '')}{reason} with error {code}"
        if text := getattr(result, "error_msg", ""):
            reason += f": {text}"
        goal.outcome = goal.outcome or (DONE if status == _SUCCEEDED else Outcome(False, reason))
