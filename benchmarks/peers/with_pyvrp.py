"""PyVRP: a vehicle type for each robot, and the stations as reload depots."""

from __future__ import annotations

import time

import numpy as np
import pyvrp

from benchmarks.peers.model import Model


def solve(model: Model, seconds: float, warm: bool) -> list[list[int]]:
    """Depot `d` is node `model.picks + d`."""
    data = _data(model)
    start = _solution(model, data) if warm else None
    began: list[float] = []

    def stop(_: int) -> bool:
        """As PyVRP's MaxRuntime, but on the CPU clock, so that a busy machine costs nothing."""
        if not began:
            began.append(time.process_time())
        return time.process_time() - began[0] > seconds

    result = pyvrp.solve(data, stop, collect_stats=False, initial_solution=start)
    routes: list[list[int]] = [[] for _ in model.capacity]
    for route in result.best.routes():
        nodes = [stop.idx + model.picks * stop.is_depot() for stop in route]
        routes[route.vehicle_type()] = nodes[1:-1]
    return routes


def _data(model: Model) -> pyvrp.ProblemData:
    """Distances are travel times, so the cap is a limit on distance: its fastest form."""
    robots = [
        pyvrp.VehicleType(
            capacity=[capacity],
            start_depot=model.home(robot) - model.picks,
            end_depot=model.end - model.picks,
            max_distance=model.cap,
            profile=model.profile[robot],
            reload_depots=list(range(model.stations)),
        )
        for robot, capacity in enumerate(model.capacity)
    ]
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in range(model.end + 1)],
        [pyvrp.Client(pick, delivery=[demand]) for pick, demand in enumerate(model.demand)],
        [pyvrp.Depot(node) for node in range(model.picks, model.end + 1)],
        robots,
        model.ticks,
        [np.zeros_like(matrix) for matrix in model.ticks],
    )


def _solution(model: Model, data: pyvrp.ProblemData) -> pyvrp.Solution:
    def activity(node: int) -> pyvrp.Activity:
        if node < model.picks:
            return pyvrp.Activity(pyvrp.ActivityType.CLIENT, node)
        return pyvrp.Activity(pyvrp.ActivityType.DEPOT, node - model.picks)

    routes = [
        pyvrp.Route(data, [activity(node) for node in route], robot)
        for robot, route in enumerate(model.start)
        if route
    ]
    return pyvrp.Solution(data, routes)
