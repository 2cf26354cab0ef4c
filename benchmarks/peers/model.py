"""A plain problem in whole numbers, which is what both peers need."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.planning.arrays import to_arrays
from done_cpta_ros.planning.plan import Plan
from done_cpta_ros.planning.problem import Problem
from done_cpta_ros.planning.timeline import visits_of

TICKS = 100  # in a second
PARTS = 10  # in a kilogram; every demand in these instances is a whole number of them


class Model(NamedTuple):
    """Nodes are the picks, the stations, the robots' starts, and one end for all routes.

    The way to that end is the way to the nearest station, or nothing from a start.
    """

    picks: int
    stations: int
    ticks: list[NDArray[np.int64]]  # a matrix for each speed
    profile: list[int]  # each robot's matrix
    demand: list[int]
    capacity: list[int]
    cap: int  # ticks
    start: list[list[int]]  # the DoNe-CPTA routes without their last delivery
    nearest: list[int]  # the station of each node

    @property
    def end(self) -> int:
        return len(self.nearest)

    def home(self, robot: int) -> int:
        return self.picks + self.stations + robot

    def completed(self, route: list[int]) -> list[int]:
        """A peer's route with its last delivery, and without deliveries of nothing."""
        pairs = itertools.pairwise([self.picks, *route])
        kept = [node for before, node in pairs if node < self.picks or before < self.picks]
        return [*kept, self.nearest[kept[-1]]] if kept and kept[-1] < self.picks else kept


def to_model(problem: Problem, start: Plan) -> Model:
    """Travel must be Manhattan. The cap is the makespan of `start`."""
    points = to_arrays(problem).metric.points
    picks, stations = len(problem.picks), len(problem.stations)
    metres = np.zeros((len(points) + 1, len(points) + 1))
    metres[:-1, :-1] = np.abs(points[:, None] - points[None]).sum(axis=2)
    to_station = metres[:-1, picks : picks + stations]
    metres[: picks + stations, -1] = to_station.min(axis=1)[: picks + stations]

    speeds = sorted({robot.speed for robot in problem.robots})
    ticks = [np.rint(metres * TICKS / speed).astype(np.int64) for speed in speeds]
    profile = [speeds.index(robot.speed) for robot in problem.robots]
    routes = [route[:-1] for route in visits_of(problem, start)]
    walks = [[picks + stations + robot, *route, -1] for robot, route in enumerate(routes)]
    return Model(
        picks,
        stations,
        ticks,
        profile,
        [round(pick.demand * PARTS) for pick in problem.picks],
        [round(robot.capacity * PARTS) for robot in problem.robots],
        max(int(ticks[k][w[:-1], w[1:]].sum()) for k, w in zip(profile, walks, strict=True)),
        routes,
        (picks + to_station.argmin(axis=1)).tolist(),
    )
