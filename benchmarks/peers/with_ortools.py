"""OR-Tools: guided local search from the DoNe-CPTA plan, with optional copies of each station."""

from __future__ import annotations

from collections import Counter

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.model import Model

SPARE_COPIES = 5  # of each station, beyond those that the start plan needs


def solve(model: Model, seconds: float) -> list[list[int]]:
    """A copy takes off more than any robot carries, and slack makes up the difference."""
    uses = Counter(node for route in model.start for node in route)
    stations = range(model.picks, model.picks + model.stations)
    copies = [node for node in stations for _ in range(uses[node] + SPARE_COPIES)]
    robots = range(len(model.capacity))
    nodes = [*range(model.picks), *copies, *map(model.home, robots), model.end]
    homes = [model.picks + len(copies) + robot for robot in robots]
    manager = pywrapcp.RoutingIndexManager(
        len(nodes), len(robots), homes, [len(nodes) - 1] * len(robots)
    )
    routing = pywrapcp.RoutingModel(manager)

    ways = [routing.RegisterTransitMatrix(t[np.ix_(nodes, nodes)].tolist()) for t in model.ticks]
    for robot in robots:
        routing.SetArcCostEvaluatorOfVehicle(ways[model.profile[robot]], robot)
    routing.AddDimensionWithVehicleTransits(
        [ways[k] for k in model.profile], 0, model.cap, True, "t"
    )
    most = max(model.capacity)
    change = [*model.demand, *[-most] * len(copies), *[0] * (len(robots) + 1)]
    loads = routing.RegisterUnaryTransitVector(change)
    routing.AddDimensionWithVehicleCapacity(loads, most, model.capacity, True, "load")
    for pick in range(model.picks):
        routing.GetDimensionOrDie("load").SlackVar(manager.NodeToIndex(pick)).SetValue(0)
    unused: dict[int, list[int]] = {node: [] for node in stations}
    for copy, node in enumerate(copies, model.picks):
        routing.AddDisjunction([manager.NodeToIndex(copy)], 0)
        unused[node].append(copy)

    settings = pywrapcp.DefaultRoutingSearchParameters()
    heuristics = routing_enums_pb2.LocalSearchMetaheuristic
    settings.local_search_metaheuristic = heuristics.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(round(seconds * 1000))
    routing.CloseModelWithParameters(settings)
    start = [
        [manager.NodeToIndex(node if node < model.picks else unused[node].pop()) for node in route]
        for route in model.start
    ]
    first = routing.ReadAssignmentFromRoutes(start, True)
    found = routing.SolveFromAssignmentWithParameters(first, settings)
    if found is None:
        return model.start

    routes: list[list[int]] = [[] for _ in robots]
    for robot in robots:
        index = found.Value(routing.NextVar(routing.Start(robot)))
        while not routing.IsEnd(index):
            routes[robot].append(nodes[manager.IndexToNode(index)])
            index = found.Value(routing.NextVar(index))
    return routes
