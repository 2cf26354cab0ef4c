"""A point robot: it follows its route's paths at full speed and takes time at each stop."""

from __future__ import annotations

import itertools
import math
import random
from collections import deque

from done_cpta_ros.floor.lanes.areas import stretches
from done_cpta_ros.floor.lanes.geometry import bearing, between
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import (
    DELIVER,
    PICK,
    CapacityReport,
    RouteStop,
    RouteUpdate,
    StopReport,
)
from done_cpta_ros.model.site import Site
from done_cpta_ros.robot.contract import RouteKeeper
from done_cpta_ros.robot.lanes.keeper import MoveKeeper
from done_cpta_ros.sim.docks import Docks
from done_cpta_ros.sim.member import SIMULATED_FAILURE, Member


class SimRobot(Member):
    """Routes go to `keeper`, and results come from it. Robots pass through each other."""

    def __init__(self, site: Site, name: str, docks: Docks, rng: random.Random) -> None:
        super().__init__(site, name, rng)
        self.keeper = RouteKeeper(self.spec.capacity)
        self._docks = docks
        self._stop_id = ""
        self._way: deque[tuple[Point, float]] = deque()  # each point with the limit up to it
        self._done_at: float | None = None
        self._trail = [(0.0, self.pose)]  # where it started, turned and stopped in the last step

    def use(self, site: Site) -> None:
        super().use(site)
        self.keeper.capacity = self.spec.capacity

    def accept(self, route: RouteUpdate) -> None:
        self.keeper.accept(route)

    def results(self) -> list[StopReport]:
        return self.keeper.unacknowledged()

    def capacity(self) -> CapacityReport:
        return CapacityReport(self.spec.capacity, self.keeper.load, self.spec.speed)

    def pose_at(self, time: float) -> Pose:
        for (left_at, (x, y, _)), (reached_at, to) in itertools.pairwise(self._trail):
            if left_at <= time < reached_at:
                share = (time - left_at) / (reached_at - left_at)
                return Pose(x + share * (to.x - x), y + share * (to.y - y), to.yaw)
        return self.pose

    def step(self, start: float, end: float) -> None:
        """Live from `start` to `end`. Long steps lose nothing: a step may hold several stops."""
        time, self._trail = start, [(start, self.pose)]
        while time < end and not self.held and self.battery != 0:
            stop = self.keeper.current()
            if stop is None:
                break
            reached = self._work_on(stop, time, end)
            if stop.kind in (PICK, DELIVER):
                self.busy_seconds += reached - time
            time = reached
        if time < end:
            self._charge(end - time)

    def _work_on(self, stop: RouteStop, time: float, end: float) -> float:
        """Return when the robot is free for something else, or `end`."""
        if stop.id != self._stop_id:
            self._stop_id, self._done_at = stop.id, None
            path = self._site.travel_of(self.spec).path(self.pose.point, stop.pose.point)
            areas, sides = self._site.areas.values(), itertools.pairwise(path)
            self._way = deque(part for side in sides for part in stretches(areas, *side))
            if not self._way:
                self.keeper.fail(stop, "there is no way to it")
                return time
        if self._way:
            time = self._drive(time, end)
            if self._way:
                return end
        return self._handle(stop, time, end)

    def _handle(self, stop: RouteStop, time: float, end: float) -> float:
        if self._done_at is None:
            self.keeper.begin(stop)
            self._done_at = self._handled_at(stop, time)
        if self._done_at > end:
            return end
        if self.fails_at(stop):
            self.keeper.fail(stop, SIMULATED_FAILURE)
        else:
            self.keeper.finish(stop)
        return max(time, self._done_at)

    def _handled_at(self, stop: RouteStop, arrival: float) -> float:
        if stop.kind == DELIVER:
            return self._docks.unload(stop, arrival)
        return arrival + (self._site.pick_time if stop.kind == PICK else 0.0)

    def _drive(self, time: float, end: float) -> float:
        """Return when the way ends, or `end`."""
        self._trail.append((time, self.pose))
        while self._way:
            (goal, limit), here = self._way[0], self.pose.point
            speed, metres = min(limit, self.spec.speed), math.dist(here, goal)
            yaw = bearing(here, goal) if metres > 1e-9 else self.pose.yaw
            if arrives := metres <= (end - time) * speed:
                time = min(time + metres / speed, end)
                self._way.popleft()
            else:
                goal, time = between(here, goal, (end - time) * speed / metres), end
            self.pose = Pose(*goal, yaw)
            self._trail.append((time, self.pose))
            self._drain(math.dist(here, goal))
            if not arrives:
                break
        return time


class LaneRobot(SimRobot):
    """On lanes, it drives its released moves at their full speed. Those go to `moves`."""

    moves: MoveKeeper

    def __init__(self, site: Site, name: str, docks: Docks, rng: random.Random) -> None:
        super().__init__(site, name, docks, rng)
        self.moves = MoveKeeper()

    def step(self, start: float, end: float) -> None:
        time, self._trail = start, [(start, self.pose)]
        while time < end and not self.held and self.battery != 0:
            stop = self.keeper.current()
            if stop and stop.id != self._stop_id:
                self._stop_id, self._done_at = stop.id, None
            if stop and (self._done_at is not None or self.moves.is_at(stop, self.pose.point)):
                time = self._handle(stop, time, end)
            elif self.moves.is_astray(self.pose.point):
                self.moves.halt(self.pose.point)
            elif self.moves.moves:
                time = self._take_move(time, end)
            else:
                break
        if (stop := self.keeper.current()) and stop.kind in (PICK, DELIVER):
            self.busy_seconds += end - start
        if time < end:
            self._charge(end - time)

    def _take_move(self, time: float, end: float) -> float:
        move = self.moves.moves[0]
        self._way = deque([(move.end, move.speed)])
        time = self._drive(time, end)
        if self._way:
            return end
        self.moves.finish()
        return time
