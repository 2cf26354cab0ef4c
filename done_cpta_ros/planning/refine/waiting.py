"""What it costs that an order waits, in seconds of travel.

The cost grows with the wait, then with its square once the order is ripe, and by `late_weight`
more for each second past the deadline.
"""

from __future__ import annotations

from done_cpta_ros.planning.refine.tables import NONE, Row, Search
from done_cpta_ros.planning.steps import step


@step
def wait_cost(state: Row, order: Row, done: float) -> float:
    """The cost from now until `done`."""
    overripe, already = max(done - order.ripe, 0.0), max(-order.ripe, 0.0)
    pressed = state.pressure * (overripe * overripe - already * already)
    return float(order.weight * (done + pressed) + state.late_weight * lateness(order, done))


@step
def lateness(order: Row, done: float) -> float:
    """The seconds past its deadline that are still to come."""
    return float(max(done - max(order.deadline, 0.0), 0.0))


@step
def delay_cost(search: Search, node: int, done: float) -> float:
    """The share of these goods in what it costs to deliver their order a second after `done`."""
    state, order = search.state, search.orders[search.nodes[node].order]
    slope = order.weight * (1 + 2 * state.pressure * max(done - order.ripe, 0.0))
    if done >= order.deadline * (1 - 1e-6):
        slope += state.late_weight
    return float(slope / order.count)


@step
def rest_done(search: Search, pick: int) -> float:
    """When the other goods of the pick's order are delivered, as far as they are in routes."""
    done, other = 0.0, search.nodes[pick].sibling
    while other != pick:
        trip = search.nodes[other].trip
        if trip != NONE and search.trips[trip].robot != NONE:
            done = max(done, search.trips[trip].done)
        other = search.nodes[other].sibling
    return done
