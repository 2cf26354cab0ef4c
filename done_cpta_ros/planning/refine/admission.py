"""Which pieces a robot may take: by weight, bars and slots."""

from __future__ import annotations

from done_cpta_ros.planning.refine.tables import NONE, Row, Search
from done_cpta_ros.planning.steps import step

_ROUNDING = 1 + 1e-12


@step
def may_carry(search: Search, robot: Row, piece: Row) -> bool:
    """Whether the robot may take the piece as a trip of its own."""
    if piece.load > robot.capacity * _ROUNDING or _barred(search, robot, piece):
        return False
    if piece.count <= robot.slots:
        return True
    search.state.counts += 1
    return bool(_new_orders(search, piece) <= robot.slots)


@step
def may_join(search: Search, piece: Row, trip: Row) -> bool:
    """Whether the piece may ride in a trip."""
    if trip.robot == NONE or trip.shut:
        return False
    if trip.tied and piece.station != NONE and piece.station != trip.station:
        return False
    robot = search.robots[trip.robot]
    if trip.load + piece.load > robot.capacity * _ROUNDING or _barred(search, robot, piece):
        return False
    return robot.held + trip.count + piece.count <= robot.slots or _has_slots(search, piece, trip)


@step
def _barred(search: Search, robot: Row, piece: Row) -> bool:
    pick = piece.first if piece.bars else NONE
    while pick != NONE:
        if search.barred[search.nodes[pick].bar, robot.id]:
            return True
        pick = search.nodes[pick].next
    return False


@step
def _has_slots(search: Search, piece: Row, trip: Row) -> bool:
    """A robot that starts with too many orders may still fetch the rest of them."""
    robot, held = search.robots[trip.robot], 0
    search.state.counts += 1
    if trip.id == robot.id:
        held = robot.held
        for item in range(robot.cargo, robot.cargo_end):
            search.counted[search.nodes[item].order] = search.state.counts
    held += _new_orders(search, trip)
    added = _new_orders(search, piece)
    return bool(added == 0 or held + added <= robot.slots)


@step
def _new_orders(search: Search, trip: Row) -> int:
    """The orders of a trip's picks that the present count has not met yet."""
    found, pick = 0, trip.last
    for _ in range(trip.count):
        node = search.nodes[pick]
        found += search.counted[node.order] != search.state.counts
        search.counted[node.order], pick = search.state.counts, node.prev
    return found
