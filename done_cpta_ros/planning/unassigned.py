"""Why a pick is in no route."""

from __future__ import annotations

import math
from collections.abc import Sequence

from done_cpta_ros.model.routes import PICK
from done_cpta_ros.planning.arrays import ANY, Arrays
from done_cpta_ros.planning.plan import Route, Unassigned
from done_cpta_ros.planning.problem import Pick, Problem


def unassigned(problem: Problem, arrays: Arrays, routes: Sequence[Route]) -> tuple[Unassigned, ...]:
    """The picks that the routes leave out."""
    taken = {stop.target for route in routes for stop in route.stops if stop.kind == PICK}
    if len(taken) == len(problem.picks):
        return ()
    return tuple(
        Unassigned(pick.id, _reason(problem, pick, station))
        for pick, station in zip(problem.picks, arrays.picks.station.tolist(), strict=True)
        if pick.id not in taken
    )


def _reason(problem: Problem, pick: Pick, station: int) -> str:
    if not problem.robots:
        return "there is no robot"
    if not problem.stations:
        return "there is no station"
    strong = [robot for robot in problem.robots if robot.capacity >= pick.demand]
    if not strong:
        return "heavier than every robot's capacity"
    if all(robot.id in pick.barred for robot in strong):
        return "barred from every robot that could carry it"
    goals = problem.stations if station == ANY else [problem.stations[station]]
    if all(problem.travel.distance((pick.x, pick.y), (s.x, s.y)) == math.inf for s in goals):
        return "no way leads from it to " + ("a station" if station == ANY else "its station")
    return "no robot that could carry it can reach it"
