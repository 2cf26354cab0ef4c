"""Seeded random problems, on a grid so coarse that costs often tie."""

import math
import random

import numpy as np

from done_cpta_ros.floor.travel import MATRIX, Euclidean, Manhattan, Metric
from done_cpta_ros.model.battery import Battery
from done_cpta_ros.planning.problem import Charger, Pick, Problem, Robot, Station


class Walled(Manhattan):
    """Nothing crosses x = 7.5. Distances come as a matrix, as a map's do."""

    def distance(self, start, goal):
        return super().distance(start, goal) if (start[0] < 7.5) == (goal[0] < 7.5) else math.inf

    def metric(self, points, passing=0):
        matrix = np.array([[self.distance(a, b) for b in points] for a in points], np.float32)
        return Metric(MATRIX, points, matrix.reshape(len(points), len(points)))


def paper_problem(seed):
    """A problem with none of the rules that go beyond the paper."""
    rng = random.Random(seed)
    side = rng.choice([3, 10, 100])
    depot = rng.random() < 0.3

    def place():
        return rng.randint(0, side), rng.randint(0, side)

    stations = [Station(f"s{i}", *place()) for i in range(rng.randint(1, 3))]
    robots = [
        Robot(
            f"r{i}",
            rng.choice([6, 10, 10]),
            rng.choice([1, 1, 2]),
            *((stations[0].x, stations[0].y) if depot else place()),
            load=rng.choice([0, 0, 0, 3, 12]),
        )
        for i in range(rng.randint(1, 6))
    ]
    heaviest = rng.choice([2, 6, 11])
    picks = [Pick(f"p{i}", *place(), rng.randint(1, heaviest)) for i in range(rng.randint(0, 30))]
    return Problem(picks, robots, stations, rng.choice([Manhattan(), Manhattan(), Euclidean()]))


def ruled_problem(seed, batteries=True):
    """A problem that mixes every rule."""
    rng = random.Random(seed)

    def place():
        return rng.randint(0, 10), rng.randint(0, 10)

    def some(chance, value, otherwise):
        return value if rng.random() < chance else otherwise

    stations = [
        Station(f"s{i}", *place(), rng.choice([0, 4, 9]), rng.randint(0, 2), some(0.3, (3, 1), ()))
        for i in range(rng.randint(0, 4))
    ]
    names = [station.id for station in stations] or [""]

    def pick(name):
        return Pick(
            name,
            *place(),
            rng.uniform(0.5, 7),
            order=some(0.6, f"o{rng.randint(0, 7)}", ""),
            station=some(0.1, rng.choice(names), ""),
            priority=some(0.2, rng.randint(-1, 3), 0),
            due=some(0.2, rng.uniform(-10, 80), math.inf),
            waited=some(0.2, rng.uniform(0, 400), 0),
            barred=some(0.2, frozenset({f"r{rng.randint(0, 2)}"}), frozenset()),
        )

    def robot(name):
        load = rng.choice([0, 0, 4, 15])
        battery = Battery(rng.choice([15, 40, 90]), 30, rng.random())
        return Robot(
            name,
            rng.choice([6, 12, 20]),
            rng.choice([0.7, 1, 2]),
            *place(),
            load=load,
            free_in=some(0.4, rng.uniform(0, 30), 0),
            bound_for=some(0.4, rng.choice(names), ""),
            cargo=tuple(pick(f"{name}/{i}") for i in range(rng.randint(0, 2) if load else 0)),
            battery=some(0.5 * batteries, battery, None),
        )

    return Problem(
        [pick(f"p{i}") for i in range(rng.randint(0, 25))],
        [robot(f"r{i}") for i in range(rng.randint(0, 5))],
        stations,
        rng.choice([Manhattan(), Euclidean(), Walled()]),
        pick_time=rng.choice([0, 2]),
        one_order_one_station=rng.random() < 0.8,
        chargers=[Charger(f"c{i}", *place()) for i in range(rng.randint(0, 3))],
    )


def targets(plan):
    """The ids that each robot visits."""
    return {route.robot: [stop.target for stop in route.stops] for route in plan.routes}
