"""Why a pick is in no route."""

from __future__ import annotations

import math
from collections.abc import Sequence

from done_cpta_ros.model.routes import PICK
from done_cpta_ros.planning.arrays import ANY, Arrays
from done_cpta_ros.planning.plan import Route, Unassigned
from done_cpta_ros.planning.problem import Pick, Problem, Robot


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
    if not any(robot.tags.issuperset(pick.needs) for robot in strong):
        needs = ", ".join(sorted(pick.needs))
        if any(robot.tags.issuperset(pick.needs) for robot in problem.robots):
            return f"too heavy for every robot that has the tags it needs ({needs})"
        return f"no robot has the tags that it needs ({needs})"
    able = [robot for robot in strong if pick.allows(robot)]
    if not able:
        return "barred from every robot that could carry it"

    here = (pick.x, pick.y)
    goals = problem.stations if station == ANY else [problem.stations[station]]
    home = "a station" if station == ANY else "its station"

    def leads_home(robot: Robot) -> bool:
        travel = problem.travel.for_radius(robot.radius)
        return any(travel.distance(here, (goal.x, goal.y)) < math.inf for goal in goals)

    def arrives(robot: Robot) -> bool:
        return problem.travel.for_radius(robot.radius).distance((robot.x, robot.y), here) < math.inf

    if not any(map(leads_home, problem.robots)):
        return f"no way leads from it to {home}"
    if not (arriving := list(filter(arrives, able))):
        return "no robot that could carry it can reach it"
    if not any(map(leads_home, arriving)):
        return f"no robot that could fetch it has a way on to {home}"
    return "every robot that could fetch it cannot unload, or has no way back from its station"
