"""The driver on lanes for a robot with a controller of its own, which is given straight paths."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Protocol

from done_cpta_ros.floor.lanes.geometry import bearing, bend, foot, off
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.moves import Move
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import ROBOT_FAULT, RouteStop
from done_cpta_ros.robot.driver import DONE, Outcome
from done_cpta_ros.robot.lanes.keeper import MoveKeeper

LEEWAY = 0.35  # metres off a move that Nav2's usual goal tolerance explains
_STRAIGHT = 0.02  # radians
_SETTLING = 2.0  # seconds from giving up a goal until the robot stands
_MOST_HALTS = 8


class Navigator(Protocol):
    """`outcome`, `rest` and `unready` are as a `Driver`'s."""

    def follow(self, start: Point, end: Pose, speed: float) -> None:
        """Drive this line in place of the last, at no more than `speed`."""

    def outcome(self, now: float) -> Outcome | None: ...

    def rest(self) -> None: ...

    def unready(self, now: float) -> str: ...


class Relay:
    """A `Driver`. Each path is a straight run of released moves."""

    def __init__(
        self, navigator: Navigator, deviation: float, warn: Callable[[str], object]
    ) -> None:
        self.keeper = MoveKeeper(LEEWAY)
        self._navigator = navigator
        self._deviation = deviation
        self._warn = warn
        self._pose: Pose | None = None
        self._stop: RouteStop | None = None
        self._outcome: Outcome | None = None
        self._sent: tuple[int, Pose] | None = None  # the move at which the goal is, and the goal
        self._halt_at = math.inf
        self._halts = 0  # on the way to the stop
        self._warned = False

    def locate(self, pose: Pose, now: float) -> None:
        self._pose = pose

    def go(self, stop: RouteStop, now: float) -> None:
        self._stop, self._outcome, self._halts = stop, None, 0

    def outcome(self, now: float) -> Outcome | None:
        there = self._stop and self._pose and self.keeper.is_at(self._stop, self._pose.point)
        self._outcome = self._outcome or (DONE if there else None)
        return self._outcome

    def hold(self) -> None:
        self._outcome = DONE

    def rest(self) -> None:
        self._stop = self._outcome = None

    def unready(self, now: float) -> str:
        return self._navigator.unready(now)

    def step(self, now: float) -> None:
        keeper, pose = self.keeper, self._pose
        if pose is None or self._outcome == DONE:
            return
        if now >= self._halt_at:
            keeper.halt(pose.point)
            self._halt_at = math.inf
        if self._sent:
            self._follow(self._sent[0], pose, now)
        if self._halt_at < math.inf:
            return
        if keeper.is_astray(pose.point):
            self._give_up(now, "it left its lane")
        elif keeper.moves and (self._sent or not self._navigator.unready(now)):
            self._send(_straight_run(keeper.moves))
        elif self._sent:  # the moves were withdrawn
            self._sent = None
            self._navigator.rest()

    def _follow(self, last: int, pose: Pose, now: float) -> None:
        moves, outcome = self.keeper.moves, self._navigator.outcome(now)
        if outcome and not outcome.done:
            if self._stop and outcome.reason.startswith(ROBOT_FAULT):
                self._outcome = outcome
            self._give_up(now, outcome.reason)
            return
        if moves:
            self._check(min(off(pose.point, move.start, move.end) for move in moves))
        while moves and moves[0].number <= last:
            passed = foot(pose.point, moves[0].start, moves[0].end) == moves[0].end
            if not (outcome or (passed and moves[0].number < last)):
                break
            self.keeper.finish()
        if outcome:
            self._sent = None

    def _check(self, metres: float) -> None:
        if metres > self._deviation and not self._warned:
            self._warned, enough = True, max(LEEWAY, round(metres + 0.1, 1))
            self._warn(
                f"the robot is {metres:.2f} m off its lane, so others may touch it; raise its "
                f"deviation in the site file from {self._deviation:g} to {enough:g} or more"
            )

    def _send(self, run: list[Move]) -> None:
        last, stop = run[-1], self._stop
        yaw = stop.pose.yaw if stop and stop.id == last.stop_id else bearing(run[0].start, last.end)
        goal = Pose(*last.end, yaw)
        if self._sent is None or self._sent[0] != last.number or bend(self._sent[1].yaw, yaw) > 0.1:
            self._sent = last.number, goal
            self._navigator.follow(run[0].start, goal, min(move.speed for move in run))

    def _give_up(self, now: float, cause: str) -> None:
        """Trouble on the way says nothing of the stop, while the allocator may find another."""
        self._halts += 1
        if self._stop and not self._outcome and self._halts >= _MOST_HALTS:
            self._outcome = Outcome(False, f"no way in {self._halts} tries; at the last, {cause}")
        self._navigator.rest()
        self._sent, self._halt_at = None, now + _SETTLING


def _straight_run(moves: list[Move]) -> list[Move]:
    run, heading = moves[:1], bearing(moves[0].start, moves[0].end)
    for move in moves[1:]:
        if bend(heading, bearing(move.start, move.end)) > _STRAIGHT:
            break
        run.append(move)
    return run
