"""The policy that a team writes first: the nearest idle robot takes one whole order."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch.snapshot import Snapshot
from done_cpta_ros.floor.travel import Travel
from done_cpta_ros.model.routes import PICK
from done_cpta_ros.planning.plan import Plan, Route, Stop
from done_cpta_ros.planning.problem import Pick, Robot


def nearest_idle_robot(state: Snapshot) -> Plan:
    """Oldest order first. The plan has no times, and the dispatcher adds the deliveries."""
    problem, travel = state.problem, state.problem.travel
    visits = {robot: list(running) for robot, running in state.running.items()}
    taken = {target for running in visits.values() for kind, target in running if kind == PICK}
    idle = [robot for robot in problem.robots if not (visits[robot.id] or robot.load)]
    orders: dict[str, list[Pick]] = {}
    for pick in sorted(problem.picks, key=lambda pick: -pick.waited) if idle else ():
        if pick.id not in taken:
            orders.setdefault(pick.order, []).append(pick)

    for picks in orders.values():
        able = {robot: [p for p in picks if _can_take(travel, robot, p)] for robot in idle}
        # An order is split only if no one robot of the fleet could take all of it.
        whole = [robot for robot in idle if len(able[robot]) == len(picks)]
        if not whole and any(all(_can_take(travel, r, p) for p in picks) for r in problem.robots):
            continue
        if takers := whole or [robot for robot in idle if able[robot]]:
            robot = min(takers, key=lambda robot: _approach(travel, robot, able[robot]))
            idle.remove(robot)
            visits[robot.id] = [(PICK, pick.id) for pick in _tour(travel, robot, able[robot])]
        if not idle:
            break
    routes = (
        Route(robot, tuple(Stop(kind, target, 0.0, 0.0) for kind, target in stops), 0.0)
        for robot, stops in visits.items()
        if stops
    )
    return Plan("nearest", tuple(routes))


def _can_take(travel: Travel, robot: Robot, pick: Pick) -> bool:
    able = pick.demand <= robot.capacity and pick.allows(robot)
    return able and _approach(travel, robot, [pick]) < math.inf


def _approach(travel: Travel, robot: Robot, picks: list[Pick]) -> float:
    own = travel.for_radius(robot.radius)
    return min(own.distance((robot.x, robot.y), (pick.x, pick.y)) for pick in picks)


def _tour(travel: Travel, robot: Robot, picks: list[Pick]) -> list[Pick]:
    here, left, tour = (robot.x, robot.y), list(picks), []
    own = travel.for_radius(robot.radius)
    while left:
        distances = [own.distance(here, (pick.x, pick.y)) for pick in left]
        tour.append(left.pop(distances.index(min(distances))))
        here = (tour[-1].x, tour[-1].y)
    return tour
