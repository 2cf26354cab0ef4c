"""The policy that a team writes first: the nearest idle robot takes one whole order."""

from __future__ import annotations

from done_cpta_ros.dispatch.snapshot import Snapshot
from done_cpta_ros.floor.travel import Travel
from done_cpta_ros.model.routes import PICK
from done_cpta_ros.planning.plan import Plan, Route, Stop
from done_cpta_ros.planning.problem import Pick, Robot


def nearest_idle_robot(state: Snapshot) -> Plan:
    """Oldest order first. The plan has no times, and the dispatcher adds the deliveries."""
    problem = state.problem
    visits = {robot: list(running) for robot, running in state.running.items()}
    taken = {target for running in visits.values() for kind, target in running if kind == PICK}
    idle = [robot for robot in problem.robots if not (visits[robot.id] or robot.load)]
    orders: dict[str, list[Pick]] = {}
    for pick in sorted(problem.picks, key=lambda pick: -pick.waited) if idle else ():
        if pick.id not in taken:
            orders.setdefault(pick.order, []).append(pick)

    for picks in orders.values():
        able = [robot for robot in idle if all(_can_take(robot, pick) for pick in picks)]
        if able:
            robot = min(able, key=lambda robot: _approach(problem.travel, robot, picks))
            idle.remove(robot)
            visits[robot.id] = [(PICK, pick.id) for pick in _tour(problem.travel, robot, picks)]
        if not idle:
            break
    routes = (
        Route(robot, tuple(Stop(kind, target, 0.0, 0.0) for kind, target in stops), 0.0)
        for robot, stops in visits.items()
        if stops
    )
    return Plan("nearest", tuple(routes))


def _can_take(robot: Robot, pick: Pick) -> bool:
    return pick.demand <= robot.capacity and robot.id not in pick.barred


def _approach(travel: Travel, robot: Robot, picks: list[Pick]) -> float:
    return min(travel.distance((robot.x, robot.y), (pick.x, pick.y)) for pick in picks)


def _tour(travel: Travel, robot: Robot, picks: list[Pick]) -> list[Pick]:
    here, left, tour = (robot.x, robot.y), list(picks), []
    while left:
        distances = [travel.distance(here, (pick.x, pick.y)) for pick in left]
        tour.append(left.pop(distances.index(min(distances))))
        here = (tour[-1].x, tour[-1].y)
    return tour
