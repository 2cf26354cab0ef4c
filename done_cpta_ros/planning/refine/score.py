"""What a whole plan costs. Offers only estimate; a move is accepted on this."""

from __future__ import annotations

from done_cpta_ros.planning.refine.queues import run_queues
from done_cpta_ros.planning.refine.routes import overtime
from done_cpta_ros.planning.refine.tables import NONE, Queues, Search
from done_cpta_ros.planning.refine.waiting import lateness, wait_cost
from done_cpta_ros.planning.steps import step


@step
def score(search: Search, queues: Queues) -> tuple[float, float]:
    """The cost, and the seconds by which the limits are exceeded."""
    state = search.state
    cost, excess = state.travel, state.overtime
    if state.queued:
        run_queues(search, queues)
        queue = excess = 0.0
        for station in range(len(search.stations)):
            queue += search.stations[station].queue
        for robot in range(len(search.robots)):
            excess += overtime(state, search.robots[robot], queues.finish[robot])
        cost += queue
        excess += max(queue - state.most_queue, 0.0) + max(state.travel - state.most_travel, 0.0)
    if state.timed:
        _time_orders(search, queues)
        for number in range(len(search.orders)):
            order = search.orders[number]
            if state.strict:
                excess += lateness(order, order.done)
            else:
                cost += wait_cost(state, order, order.done)
            order.done = 0.0
    if not state.strict:
        return cost + state.penalty * excess, 0.0
    return cost, excess


@step
def makespan(search: Search, queues: Queues) -> float:
    """When the last robot finishes, in the plan that was last scored."""
    latest = 0.0
    for robot in range(len(search.robots)):
        if not search.trips[robot].shut or search.trips[robot].next != NONE:
            queued = search.state.queued
            latest = max(latest, queues.finish[robot] if queued else search.robots[robot].finish)
    return latest


@step
def _time_orders(search: Search, queues: Queues) -> None:
    """An order is done when its last goods are unloaded."""
    for number in range(len(search.nodes)):
        node = search.nodes[number]
        if node.order != NONE and node.trip != NONE:
            order = search.orders[node.order]
            order.done = max(order.done, search.trips[node.trip].done + queues.waited[node.trip])
