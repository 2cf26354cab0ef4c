"""Makes instances of the paper's four families, by the rules of its section on datasets."""

from __future__ import annotations

import dataclasses
import math
import random
import statistics
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.formats.output import write_text
from done_cpta_ros.formats.vrp import CAPACITY_KEY, SPEED_KEY
from done_cpta_ros.planning.problem import Pick, Problem, Robot, Station
from done_cpta_ros.studies.robot_models import MODELS, Model


class Family(NamedTuple):
    """What sets a family apart."""

    problem_type: str
    mixed: bool  # robots of different models
    dispersed: bool  # several stations, and robots that start anywhere


FAMILIES = {
    "XMT": Family("CVRP", mixed=False, dispersed=False),
    "RMT": Family("HFVRP", mixed=True, dispersed=False),
    "WMT": Family("MDVRP-DV", mixed=False, dispersed=True),
    "SMT": Family("HFMDVRP-DV", mixed=True, dispersed=True),
}

_GROUP_LIMITS = (18, 55, 80, 100, 200, 500, 750, 1500)  # kg
_SIDE = 1000  # of the square that CVRPLIB's set X lies in
_SPECS = "_robot_specs"


def random_base(picks: int, robots: int | None = None, seed: int = 0) -> Problem:
    """A problem like those of CVRPLIB's set X, where each robot has about one trip to make."""
    rng = random.Random(seed)
    depot, *places = _free_points(rng, picks + 1, (0, 0), (_SIDE, _SIDE), set())
    demands = [rng.randint(1, 100) for _ in places]
    size = robots or math.ceil(picks / rng.triangular(3, 25, 6))
    capacity = max(math.ceil(sum(demands) / size), *demands)
    return Problem(
        [Pick(str(n + 2), *places[n], demand) for n, demand in enumerate(demands)],
        [Robot(str(n + 1), capacity, 1.0, *depot) for n in range(size)],
        [Station("1", *depot)],
    )


def adapt(base: Problem, family: str, seed: int = 0) -> Problem:
    """The family's version of a CVRP. With one seed, all families share fleet and places."""
    if not base.picks or len({robot.capacity for robot in base.robots}) != 1:
        raise InputError("a base instance needs picks, and robots that all have one capacity")
    _, mixed, dispersed = FAMILIES[family]
    capacity, size = base.robots[0].capacity, len(base.robots)
    demands = [pick.demand for pick in base.picks]
    models = [Model("", capacity, 1.0)] * size
    if mixed:
        rng = random.Random(f"fleet {seed}")
        models = [_draw_model(rng) for _ in range(size)]
        mean = statistics.fmean(model.capacity for model in models)
        demands = [max(round(mean * demand / capacity), 1) for demand in demands]

    depots = [(base.stations[0].x, base.stations[0].y)]
    starts = depots * size
    if dispersed:
        taken = {*depots, *((pick.x, pick.y) for pick in base.picks)}
        xs, ys = zip(*taken, strict=True)
        extra = max(round(math.log(len(base.picks) + 1) - 1), 1) - 1
        rng = random.Random(f"places {seed}")
        places = _free_points(rng, size + extra, (min(xs), min(ys)), (max(xs), max(ys)), taken)
        starts, depots = places[:size], depots + places[size:]
    return Problem(
        [
            dataclasses.replace(pick, id=str(n + 2), demand=demands[n])
            for n, pick in enumerate(base.picks)
        ],
        [Robot(str(n + 1), m.capacity, m.speed, *starts[n]) for n, m in enumerate(models)],
        [Station(str(n + 1), *depot) for n, depot in enumerate(depots)],
    )


def instance_name(problem: Problem, family: str) -> str:
    """As the paper names it; the placeholder node counts as a task."""
    return f"{family}-t{len(problem.picks) + 1}-r{len(problem.robots)}-d{len(problem.stations)}"


def write_instance(path: Path, problem: Problem, family: str) -> None:
    """Write a problem that `adapt` made, and beside it the .rbt files that it needs."""
    models = {(model.capacity, model.speed): model for model in MODELS}
    specs = {}
    for key in {(robot.capacity, robot.speed) for robot in problem.robots}:
        specs[key] = f"GEN {key[0]:.15g}"
        if FAMILIES[family].mixed:
            name, capacity, speed = models[key]
            specs[key] = f"{_SPECS}/{name}.rbt"
            text = f"NAME : {name}\n{CAPACITY_KEY} : {capacity:g}\n{SPEED_KEY} : {speed:g}\nEOF\n"
            write_text(path.parent / specs[key], text)

    def rows(items: Iterable[Pick | Station]) -> list[str]:
        return [f"{item.id} {item.x:.15g} {item.y:.15g}" for item in items]

    nodes = [Pick("1", 0, 0, 0), *problem.picks]
    lines = [
        f"NAME : {instance_name(problem, family)}",
        f"TYPE : {FAMILIES[family].problem_type}",
        f"DIMENSION : {len(nodes)}",
        f"N_ROBOTS : {len(problem.robots)}",
        f"N_DEPOTS : {len(problem.stations)}",
        "EDGE_WEIGHT_TYPE : MANHATTAN_TIME",
        "NODE_COORD_SECTION",
        *rows(nodes),
        "DEMAND_SECTION",
        *(f"{node.id} {node.demand:.15g}" for node in nodes),
        "ROBOT_SECTION",
        *(f"{r.id} {r.x:.15g} {r.y:.15g} {specs[r.capacity, r.speed]}" for r in problem.robots),
        "DEPOT_SECTION",
        *rows(problem.stations),
        "EOF\n",
    ]
    write_text(path, "\n".join(lines))


def _draw_model(rng: random.Random) -> Model:
    """Algorithm 1 of the paper's supplement."""
    while not 0 <= (value := rng.gauss(17, 578)) <= _GROUP_LIMITS[-1]:
        pass
    limit = next(limit for limit in _GROUP_LIMITS if limit >= value)
    return rng.choice([model for model in MODELS if model.capacity <= limit])


def _free_points(
    rng: random.Random, count: int, low: Point, high: Point, taken: set[Point]
) -> list[Point]:
    """Distinct whole-numbered points in a box, which grows if they would crowd it."""
    side = math.isqrt(2 * (count + len(taken)))
    xs, ys = ((round(a), max(round(b), round(a) + side)) for a, b in zip(low, high, strict=True))
    points: dict[Point, None] = {}
    while len(points) < count:
        if (point := (rng.randint(*xs), rng.randint(*ys))) not in taken:
            points[point] = None
    return list(points)
