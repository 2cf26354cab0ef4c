"""The usual pickup-and-delivery benchmark, through the real dispatcher on a grid of lanes.

python benchmarks/kiva.py DATA [--robots 20 30 50] [--loads 1 3]

As for the peers, a robot moves a cell a step, turns and picks in no time, and may enter a cell
while another leaves it. Every endpoint is a station, and each task names its own.
"""

import argparse
import itertools
import statistics
import sys
import time
from pathlib import Path

import numpy as np

from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.floor.lanes.graph import Lane, LaneGraph
from done_cpta_ros.floor.lanes.layout import Layout
from done_cpta_ros.floor.lanes.travel import LaneTravel
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec
from done_cpta_ros.sim.fleet import Fleet
from done_cpta_ros.sim.policies import make_policy
from done_cpta_ros.sim.shift import run_shift

STEP = 4.0  # seconds, so that an exchange of messages is a small part of a step
RADIUS, DEVIATION = 0.2, 0.05  # of a cell: two robots can follow each other round a corner
AT_ONCE = 1e6  # as an acceleration and a turn rate


def kiva_site(path, loads):
    grid = path.read_text().splitlines()[4:]
    cells = {(float(x), float(y)): mark for y, row in enumerate(grid) for x, mark in enumerate(row)}
    points = [cell for cell, mark in cells.items() if mark != "@"]
    numbers = {point: number for number, point in enumerate(points)}
    lanes = [
        Lane(numbers[x, y], numbers[x + dx, y + dy])
        for (x, y), (dx, dy) in itertools.product(points, ((1, 0), (-1, 0), (0, 1), (0, -1)))
        if (x + dx, y + dy) in numbers
    ]
    ends = [cell for cell in points if cells[cell] == "e"]
    homes = [cell for cell in points if cells[cell] == "r"]
    graph = LaneGraph(tuple(points), tuple(lanes), tuple(numbers[home] for home in homes))
    layout = Layout(graph, None, None, (), [RADIUS], RADIUS + DEVIATION, 1 / STEP, ends[:1])
    limits = {"acceleration": AT_ONCE, "turn_rate": AT_ONCE, "deviation": DEVIATION}
    robots = {
        f"r{k}": RobotSpec(loads, 1 / STEP, Pose(*home), radius=RADIUS, **limits)
        for k, home in enumerate(homes)
    }
    stations = {str(k): StationSpec(Pose(*end)) for k, end in enumerate(ends)}
    return Site("kiva", stations, robots, travel=LaneTravel(layout), lanes=layout), ends


def tasks(path, ends):
    rows = [line.split() for line in path.read_text().splitlines()[1:]]
    return [
        (STEP * int(at), OrderRequest(f"t{k}", (PickRequest(1.0, *ends[int(pick)]),), station))
        for k, (at, pick, station, *_) in enumerate(rows)
    ]


def run(data, robots, loads):
    site, ends = kiva_site(data / "kiva" / f"kiva-{robots}-500-5.map", loads)
    orders, fleet, closest = tasks(data / "kiva" / "2-a-step.task", ends), Fleet(site), [np.inf]
    times = {"replan_interval": STEP, "release_horizon": STEP, "drift_tolerance": 3 * STEP}
    settings = Settings(**times, hold_timeout=5 * STEP, max_wait=1000 * STEP)

    def watch(_):
        points = np.array([robot.pose.point for robot in fleet.robots.values()])
        apart = np.hypot(*(points[:, None] - points).T) + np.diag([np.inf] * robots)
        closest[0] = min(closest[0], apart.min())

    started, policy = time.process_time(), make_policy("refined", settings, 0, 300)
    shift = run_shift(site, policy, orders, settings=settings, fleet=fleet, watch=watch)
    print(
        f"{robots:6} {loads:6} {statistics.mean(shift.waits) / STEP:13.1f}"
        f" {shift.seconds / STEP:9.0f} {closest[0]:8.2f} {time.process_time() - started:6.0f}",
        flush=True,
    )
    return len(shift.delivered) == len(orders) and closest[0] >= 2 * RADIUS


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--robots", type=int, nargs="+", choices=(20, 30, 50), default=(20, 30, 50))
    parser.add_argument("--loads", type=int, nargs="+", default=(1, 3))
    args = parser.parse_args()
    print("robots  loads  mean (steps)  makespan  closest  CPU s")
    return int(
        not min([run(args.data, robots, loads) for loads in args.loads for robots in args.robots])
    )


if __name__ == "__main__":
    sys.exit(main())
