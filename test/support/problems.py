"""Seeded random problems, on a grid so coarse that costs often tie."""

import dataclasses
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


class OneWay(Walled):
    """Westward costs thrice, nothing leaves the north, and robots with a radius keep east."""

    def __init__(self, large=False):
        self._large = self if large else OneWay(large=True)

    def for_radius(self, radius):
        return self._large if radius else self

    def distance(self, start, goal):
        if start[1] > 8.5 > goal[1] or (self._large is self and goal[0] < 2.5):
            return math.inf
        west, north = start[0] - goal[0], abs(goal[1] - start[1])
        return max(3 * west, -west) + north * (2 if self._large is self else 1)


class Circuit(OneWay):
    """The same, with a way back from the north."""

    def __init__(self, large=False):
        self._large = self if large else Circuit(large=True)

    def distance(self, start, goal):
        return super().distance((start[0], start[1] - 10), (goal[0], goal[1] - 10))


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


def bodied_problem(seed, batteries=True, travel=None):
    """A `ruled_problem` with bodies, sizes, slots, tags, changeovers and one-way travel."""
    rng = random.Random(-seed - 1)
    problem = ruled_problem(seed, batteries)

    def tags(chance):
        return frozenset(tag for tag in ("cold", "tall") if rng.random() < chance)

    def robot(plain):
        return dataclasses.replace(
            plain,
            acceleration=rng.choice([None, 0.3, 1.5]),
            turn_rate=rng.choice([None, 2]),
            leg_time=rng.choice([0, 1.5]),
            radius=rng.choice([None, 0.5]),
            slots=rng.choice([None, 1, 2, 3]),
            tags=tags(0.6),
        )

    return dataclasses.replace(
        problem,
        picks=[dataclasses.replace(pick, needs=tags(0.15)) for pick in problem.picks],
        robots=[robot(plain) for plain in problem.robots],
        stations=[dataclasses.replace(s, changeover=rng.choice([0, 3])) for s in problem.stations],
        travel=travel or rng.choice([problem.travel, Circuit(), Circuit()]),
    )


def targets(plan):
    """The ids that each robot visits."""
    return {route.robot: [stop.target for stop in route.stops] for route in plan.routes}
