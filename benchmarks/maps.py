"""Accuracy, speed and memory of travel on a Nav2 map.

python benchmarks/maps.py MAP.yaml --anchor X Y [--radius 0.3]
"""

import argparse
import dataclasses
import resource
import statistics
import sys
import time
from pathlib import Path

import numpy as np

from done_cpta_ros.floor.map_travel import MapTravel
from done_cpta_ros.floor.space import FreeSpace
from done_cpta_ros.formats.maps import load_map
from done_cpta_ros.planning.problem import Pick, Problem, Robot, Station
from done_cpta_ros.planning.solve import solve

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support.floors import Reference, room_with


class Warehouse:
    """Makes problems from random places on the floor."""

    def __init__(self, floor, radius, anchor):
        self._rng = np.random.default_rng(0)
        space = FreeSpace(floor, radius, [anchor], 1.0)
        cells = self._rng.choice(np.argwhere(space.room > 0), 200_000, replace=False)
        self._points = np.column_stack(space.grid.to_site(*(cells.T + 0.5)))
        self._made = 0

    def point(self):
        self._made += 1
        return tuple(self._points[self._made % len(self._points)].tolist())

    def pick(self):
        return Pick(str(self._made), *self.point(), float(self._rng.integers(1, 20)))

    def fleet(self, size):
        return [
            Robot(f"r{n}", 50 + 25 * (n % 8), 1 + n % 3 / 2, *self.point()) for n in range(size)
        ]

    def problem(self, picks, robots, travel):
        stations = [Station(f"s{n}", *self.point()) for n in range(3)]
        return Problem([self.pick() for _ in range(picks)], self.fleet(robots), stations, travel)

    def next_order(self, problem):
        """One pick done, one ordered, and every robot somewhere new."""
        picks = [*problem.picks[1:], self.pick()]
        return dataclasses.replace(problem, picks=picks, robots=self.fleet(len(problem.robots)))


def seconds(work, *arguments):
    started = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - started


def speed(args, warehouse):
    solve(Problem([Pick("p", 3, 1, 1)], [Robot("r", 1, 1, 1, 1)], [Station("s", 1, 2)], small()))
    for picks, robots in ((500, 20), (2000, 20), (2000, 200)):
        started = time.perf_counter()
        travel = MapTravel(load_map(args.map), args.radius, anchors=[args.anchor])
        problem = warehouse.problem(picks, robots, travel)
        solve(problem)
        cold = time.perf_counter() - started
        again = []
        for _ in range(21):
            problem = warehouse.next_order(problem)
            again.append(seconds(solve, problem))
        print(
            f"{picks} picks, {robots} robots: {cold:.2f} s from the file, "
            f"one more order {1e3 * statistics.median(again):.1f} ms"
        )
    goal = warehouse.point()
    starts = [warehouse.point() for _ in range(2000)]
    each = seconds(lambda: [travel.distance(start, goal) for start in starts]) / len(starts)
    print(f"distance from a new position: {1e6 * each:.0f} us")
    each = seconds(lambda: [travel.snap((x + 0.3, y)) for x, y in starts]) / len(starts)
    print(f"snap: {1e6 * each:.0f} us")


def small():
    """A floor on which the kernels load, so that the timings leave compilation out."""
    return MapTravel(room_with(4, 4, [(2, 0, 2.5, 2)]))


def memory(args, warehouse):
    travel = MapTravel(load_map(args.map), args.radius, anchors=[args.anchor])
    points = [warehouse.point() for _ in range(500)]
    for order in range(100, 50_001, 100):
        points = [*points[100:], *(warehouse.point() for _ in range(100))]
        travel.metric(np.array([*points, *(warehouse.point() for _ in range(20))]), passing=20)
        for goal in points[-100:]:
            travel.distance(warehouse.point(), goal)
        if order in (1000, 20_000, 35_000, 50_000):
            pages = int(Path("/proc/self/statm").read_text().split()[1])
            print(f"after {order} picks: {pages * resource.getpagesize() / 2**20:.0f} MiB resident")


def accuracy(args, _):
    floor = load_map(args.map)
    reference = Reference(floor, args.radius)
    cells = reference.sample(np.random.default_rng(0), 4000)
    anchor = tuple(int(index) for index in floor.to_grid(*args.anchor))
    cells = cells[np.isfinite(reference.metres(anchor, cells))]
    travel = MapTravel(floor, args.radius, anchors=[args.anchor])
    ours = travel.metric(reference.points(cells)).matrix[:40]
    exact = np.array([reference.metres(cell, cells) for cell in cells[:40]])
    for name, chosen in (("1 m or more", exact >= 1), ("under 1 m", (exact > 0) & (exact < 1))):
        gap = ours[chosen] - exact[chosen]
        error = 100 * gap / exact[chosen]
        print(
            f"{chosen.sum()} pairs {name} apart: error {error.min():+.1f}% to {error.max():+.1f}%, "
            f"mean {error.mean():+.1f}%, at most {np.abs(gap).max():.2f} m"
        )


def main():
    parts = {part.__name__: part for part in (speed, memory, accuracy)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("map")
    parser.add_argument("--anchor", type=float, nargs=2, required=True, help="a drivable point")
    parser.add_argument("--radius", type=float, default=0.3)
    parser.add_argument("--only", choices=parts)
    args = parser.parse_args()
    warehouse = Warehouse(load_map(args.map), args.radius, args.anchor)
    for name in [args.only] if args.only else parts:
        parts[name](args, warehouse)


if __name__ == "__main__":
    main()
