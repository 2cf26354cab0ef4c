"""Cutting strings of picks out of trips, and splicing them in again."""

from __future__ import annotations

import math

from done_cpta_ros.floor.travel import MATRIX
from done_cpta_ros.planning.refine.journal import edit_node, edit_trip
from done_cpta_ros.planning.refine.routes import account, leg, mend
from done_cpta_ros.planning.refine.tables import FREE, NONE, Row, Search
from done_cpta_ros.planning.steps import step


@step
def new_piece(search: Search, first: int, last: int) -> int:
    """Make a piece of a chain of picks, and return its number."""
    state = search.state
    number = int(state.spare)
    piece = edit_trip(search, number)
    state.spare = piece.next
    piece.robot = piece.prev = piece.next = piece.station = piece.gait = NONE
    piece.first, piece.last = first, last
    piece.count = piece.tied = piece.pinned = piece.bars = 0
    piece.load = piece.inner = piece.back = piece.metres = piece.busy = piece.done = 0.0
    edit_node(search, first).prev = edit_node(search, last).next = NONE
    pick = first
    while pick != NONE:
        node = edit_node(search, pick)
        node.trip = number
        piece.count += 1
        piece.load += node.demand
        piece.bars += node.bar > 0
        if node.tie != FREE:
            piece.tied += 1
            piece.station = node.station
        pick = node.next
    return number


@step
def measure(search: Search, piece: Row, robot: Row) -> None:
    """Make the piece's `inner` and `back` those of this robot."""
    if piece.count > 1 and piece.gait != robot.gait:
        piece.gait, piece.inner, piece.back = robot.gait, 0.0, 0.0
        pick = piece.first
        while pick != piece.last:
            following = search.nodes[pick].next
            metres = leg(search, robot, pick, following)
            piece.inner += metres
            directed = search.metric.kind == MATRIX
            piece.back += leg(search, robot, following, pick) if directed else metres
            pick = following


@step
def set_aside(search: Search, piece: int) -> None:
    """Add a piece to those that wait to be put back."""
    search.pieces[search.state.pieces] = piece
    search.state.pieces += 1


@step
def cut(search: Search, first: int, last: int, gap: float) -> None:
    """Take a string out of its trip, and set it aside, broken at each leg of `gap` or more."""
    number = search.nodes[first].trip
    trip = edit_trip(search, number)
    before, after = search.nodes[first].prev, search.nodes[last].next
    robot = search.robots[trip.robot]
    trip.inner -= _leg(search, robot, before, first) + _leg(search, robot, last, after)
    trip.inner += _leg(search, robot, before, after)
    _link(search, trip, before, after)

    while first != after:
        end = last if gap == math.inf else first
        while end != last and leg(search, robot, end, search.nodes[end].next) < gap:
            end = search.nodes[end].next
        following = search.nodes[end].next
        piece = search.trips[new_piece(search, first, end)]
        piece.done = trip.done
        measure(search, piece, robot)
        _add_contents(trip, piece, -1)
        if end != last:
            trip.inner -= leg(search, robot, end, following)
        set_aside(search, piece.id)
        first = following

    previous = trip.prev
    if trip.first == NONE:
        account(search, trip, 0.0, 0.0)
        _chain(search, previous, trip.next)
        _discard(search, trip)
    else:
        mend(search, number)
    if before == NONE:
        mend(search, previous)


@step
def splice(search: Search, piece: Row, trip: Row, before: int) -> None:
    """Make the piece part of a trip, after the node `before`, or at its head for NONE."""
    edit_trip(search, trip.id)
    pick = piece.first
    while pick != NONE:
        edit_node(search, pick).trip = trip.id
        pick = search.nodes[pick].next
    after = trip.first if before == NONE else search.nodes[before].next
    robot = search.robots[trip.robot]
    measure(search, piece, robot)
    trip.inner += _leg(search, robot, before, piece.first) + _leg(search, robot, piece.last, after)
    trip.inner -= _leg(search, robot, before, after)
    _link(search, trip, before, piece.first)
    _link(search, trip, piece.last, after)
    _add_contents(trip, piece, 1)
    if piece.station != NONE:
        trip.station = piece.station
    _discard(search, piece)
    mend(search, trip.id)
    if before == NONE:
        mend(search, trip.prev)


@step
def add_trip(search: Search, piece: Row, before: Row) -> None:
    """Make the piece a trip of its own, after the trip `before`."""
    measure(search, piece, search.robots[before.robot])
    piece.robot = before.robot
    _chain(search, piece.id, before.next)
    _chain(search, before.id, piece.id)
    mend(search, piece.id)
    mend(search, before.id)


@step
def flip(search: Search, piece: Row) -> None:
    """Reverse a piece."""
    pick = piece.first
    while pick != NONE:
        node = search.nodes[pick]
        pick = node.next
        node.next, node.prev = node.prev, pick
    piece.first, piece.last = piece.last, piece.first
    piece.inner, piece.back = piece.back, piece.inner


@step
def tie_order(search: Search, pick: int, station: int) -> None:
    """Set the station of the pick's whole order; NONE lets it choose again."""
    while search.nodes[pick].station != station:
        edit_node(search, pick).station = station
        pick = search.nodes[pick].sibling


@step
def _leg(search: Search, robot: Row, start: int, goal: int) -> float:
    return 0.0 if start == NONE or goal == NONE else leg(search, robot, start, goal)


@step
def _link(search: Search, trip: Row, before: int, after: int) -> None:
    if before == NONE:
        trip.first = after
    else:
        edit_node(search, before).next = after
    if after == NONE:
        trip.last = before
    else:
        edit_node(search, after).prev = before


@step
def _chain(search: Search, before: int, after: int) -> None:
    edit_trip(search, before).next = after
    if after != NONE:
        edit_trip(search, after).prev = before


@step
def _add_contents(trip: Row, piece: Row, sign: int) -> None:
    trip.count += sign * piece.count
    trip.tied += sign * piece.tied
    trip.bars += sign * piece.bars
    trip.load += sign * piece.load
    trip.inner += sign * piece.inner


@step
def _discard(search: Search, trip: Row) -> None:
    trip.robot, trip.next = NONE, search.state.spare
    search.state.spare = trip.id
