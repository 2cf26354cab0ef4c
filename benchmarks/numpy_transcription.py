"""DoNe-CPTA in vectorised NumPy: what the compiled planner's speed is measured against.

It keeps the robots-by-picks matrix of estimates, and recomputes the row of the robot that moved.
Manhattan travel and the paper's rules only.
"""

from __future__ import annotations

import numpy as np

from done_cpta_ros.planning.arrays import column
from done_cpta_ros.planning.problem import Problem


def plan_cost(problem: Problem) -> float:
    """The total travel time of the plan."""
    picks, robots, stations = (
        np.column_stack((column(places, "x"), column(places, "y")))
        for places in (problem.picks, problem.robots, problem.stations)
    )
    demand = column(problem.picks, "demand")
    capacity, speed = column(problem.robots, "capacity"), column(problem.robots, "speed")
    room, arrival = capacity.copy(), np.zeros(len(robots))
    to_station = np.abs(picks[None] - stations[:, None]).sum(axis=2)
    home = to_station.min(axis=0)
    waiting = np.arange(len(picks))
    costs = np.empty((len(robots), len(picks)))
    lightest, total, now = None, 0.0, 0.0

    def estimates(rows: slice) -> np.ndarray:
        weight, at = demand[waiting], robots[rows]
        ways = np.abs(at[:, None] - stations).sum(axis=2)
        direct = np.abs(at[:, :1] - picks[waiting, 0]) + np.abs(at[:, 1:] - picks[waiting, 1])
        unloading = ways.min(axis=1)[:, None] + to_station[ways.argmin(axis=1)][:, waiting]
        fits = weight <= room[rows, None]
        left = np.where(fits, room[rows, None], capacity[rows, None]) - weight
        full = left < np.where(weight == lightest[0], lightest[1], lightest[0])
        metres = np.where(fits, direct, unloading) + full * home[waiting]
        return np.where(weight <= capacity[rows, None], metres / speed[rows, None], np.inf)

    while len(waiting):
        smallest = tuple(np.partition(np.append(demand[waiting], [np.inf]), 1)[:2])
        if smallest != lightest:
            lightest, changed = smallest, slice(None)
        costs[changed] = estimates(changed)
        best = costs.min(axis=0)
        domains = (costs == best) & (best < np.inf)
        size = domains.sum(axis=1)
        if not size.any():
            break
        robot = np.lexsort((-size, np.where(size > 0, np.maximum(arrival, now), np.inf)))[0]
        now = max(now, arrival[robot])
        slot = np.where(domains[robot], best, np.inf).argmin()
        if demand[waiting[slot]] <= room[robot]:
            goal = picks[waiting[slot]]
            room[robot] -= demand[waiting[slot]]
            waiting, costs = np.delete(waiting, slot), np.delete(costs, slot, axis=1)
        else:
            goal = stations[np.abs(stations - robots[robot]).sum(axis=1).argmin()]
            room[robot] = capacity[robot]
        leg = np.abs(goal - robots[robot]).sum() / speed[robot]
        total, arrival[robot], robots[robot] = total + leg, now + leg, goal
        changed = slice(robot, robot + 1)

    last = np.abs(robots[:, None] - stations).sum(axis=2).min(axis=1) / speed
    return float(total + last[room < capacity].sum())
