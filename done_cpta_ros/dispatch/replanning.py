"""When a plan is due, how it is made, and how it enters books that have moved on since."""

from __future__ import annotations

import math
from collections.abc import Callable

from done_cpta_ros.dispatch import forecast, snapshot
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.forecast import Wish
from done_cpta_ros.dispatch.rules import stations
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.dispatch.snapshot import Snapshot
from done_cpta_ros.floor.lanes.crowding import CrowdedTravel
from done_cpta_ros.jit import announcing
from done_cpta_ros.model.routes import PICK
from done_cpta_ros.model.site import Site
from done_cpta_ros.planning.plan import Plan, Stop
from done_cpta_ros.planning.problem import Pick, Problem, Robot, Station
from done_cpta_ros.planning.refine.live import replan
from done_cpta_ros.planning.solve import dominants, solve

Policy = Callable[[Snapshot], Plan]


def make_plan(
    state: Snapshot, settings: Settings, seed: int = 0, iterations: int | None = None
) -> Plan:
    """The allocator's policy. It touches no books, so any thread may run it."""
    if not settings.refine_seconds:
        return solve(state.problem)
    return replan(
        state.problem,
        state.running,
        seconds=settings.refine_seconds,
        iterations=iterations,
        seed=seed,
        wait_weight=settings.wait_weight,
        max_wait=settings.max_wait,
        min_gain=settings.min_gain,
        crowded=isinstance(state.problem.travel, CrowdedTravel),
    )


def warm_up(site: Site, settings: Settings, announce: Callable[[str], object]) -> None:
    """Compile what a plan needs, so that the first order does not wait for it."""
    x, y = point = next(iter(site.stations.values())).pose.point
    picks = [Pick(name, x, y, 1.0, order="order") for name in "ab"]
    problem = Problem(
        picks, [Robot("robot", 1.0, 1.0, x, y)], [Station("station", x, y)], site.travel
    )
    with announcing(announce):
        for travel in {site.travel, *map(site.travel_of, site.robots.values())}:
            travel.path(point, point)
            travel.distance(point, point)
        dominants(problem)
        make_plan(Snapshot(problem, {}, frozenset()), settings, iterations=1)


class Replanner:
    """Hands out one snapshot at a time, and takes its plan back."""

    def __init__(self, books: Books) -> None:
        self._books = books
        self._out = False
        self._told_of_no_pose: set[str] = set()

    def due(self) -> Snapshot | None:
        books = self._books
        if self._out or books.now < books.replan_at:
            return None
        stations.leave_closed(books)
        books.replan_at, books.planned_at = math.inf, books.now
        if books.closed:
            books.replan_by(books.now + books.settings.call_off_timeout)  # to try moving again
        if books.open_picks:
            self._explain_missing_poses()
            if (state := snapshot.take(books)) is not None:
                self._out = True
                return state
        self._conclude()
        return None

    def adopt(self, state: Snapshot, plan: Plan) -> None:
        """Only forecasts change. Picks that were released or cancelled meanwhile are skipped."""
        books = self._books
        self._conclude()
        books.statistics.counts["plans"] += 1
        books.statistics.planning_seconds = plan.seconds
        routes = {route.robot: route.stops for route in plan.routes}
        for robot in books.robots.values():
            wishes = [Wish()] if robot.name in state.unloading_first else []
            wishes += filter(None, map(self._wish, routes.get(robot.name, ())))
            forecast.replace(books, robot, wishes)
        for left_out in plan.unassigned:
            if (pick := books.open_picks.get(left_out.pick)) is not None:
                pick.unplanned_because = left_out.reason

    def abandon(self, error: BaseException) -> None:
        """The plan could not be made. The running one stays in force."""
        books = self._books
        self._conclude()
        books.warn(f"planning failed and will be tried again: {error!r}")
        books.replan_by(books.now + max(books.settings.replan_interval, 1.0))

    def _conclude(self) -> None:
        self._out = False
        self._books.forecasts_as_of = self._books.planned_at

    def _wish(self, stop: Stop) -> Wish | None:
        if stop.kind != PICK:
            return Wish(None, stop.target, stop.wait)
        pick = self._books.open_picks.get(stop.target)
        if pick is None:
            return None
        if pick.available_at > self._books.now:
            return None  # released and called off again while the plan was being made
        pick.unplanned_because = ""
        return Wish(pick)

    def _explain_missing_poses(self) -> None:
        for robot in self._books.robots.values():
            if robot.pose is None and robot.name not in self._told_of_no_pose:
                self._told_of_no_pose.add(robot.name)
                self._books.warn(
                    f"robot {robot.name} gets no work: it has no pose yet, since no odometry "
                    f"has come on {robot.odometry_topic}"
                )
