"""Routes in and out of the search."""

from __future__ import annotations

import itertools
import math

import numpy as np

from done_cpta_ros.jit import kernel
from done_cpta_ros.planning.refine.admission import may_carry, may_join
from done_cpta_ros.planning.refine.journal import begin_move
from done_cpta_ros.planning.refine.pieces import add_trip, new_piece, set_aside, splice, tie_order
from done_cpta_ros.planning.refine.recreate import EVERYWHERE, NEARBY, put_back
from done_cpta_ros.planning.refine.routes import leg, mend, retime, to_station, way_on
from done_cpta_ros.planning.refine.tables import NONE, Neighbours, Row, Search, Tours
from done_cpta_ros.planning.steps import by_address, step
from done_cpta_ros.planning.timeline import Visits

_THOROUGH = 200  # missing picks; more are only tried near their neighbours


def to_tours(visits: Visits) -> Tours:
    """Flatten the nodes that each robot visits."""
    nodes = np.fromiter(itertools.chain.from_iterable(visits), np.int64)
    return Tours(nodes, np.cumsum([len(route) for route in visits], dtype=np.int64))


def to_visits(tours: Tours) -> list[list[int]]:
    """The nodes that each robot visits."""
    nodes = tours.nodes[: tours.ends[-1]].tolist()
    return [nodes[start:end] for start, end in itertools.pairwise([0, *tours.ends.tolist()])]


@step
def write_tours(search: Search, tours: Tours) -> None:
    """Copy out the routes as they are now."""
    count, picks = 0, search.state.picks
    for robot in range(len(search.robots)):
        number = robot
        while number != NONE:
            trip = search.trips[number]
            node = trip.first if number != robot else search.nodes[trip.first].next
            while node != NONE:
                tours.nodes[count] = node
                count, node = count + 1, search.nodes[node].next
            if not trip.shut:
                tours.nodes[count] = picks + trip.station
                count += 1
            number = trip.next
        tours.ends[robot] = count


@kernel
def read_tours(search: Search, near: Neighbours, tours: Tours) -> bool:
    """Follow the tours as far as the rules allow, then insert the planned picks that are left.

    False if one of them has no place.
    """
    search, near = by_address(search), by_address(near)
    state = search.state
    for slot in range(len(near.by_x)):
        begin_move(search)
        new_piece(search, near.by_x[slot], near.by_x[slot])
    for robot in range(len(search.robots)):
        begin_move(search)
        mend(search, robot)
        _follow(search, tours, robot)
        retime(search, robot)

    begin_move(search)
    for pick in range(state.picks):
        piece = search.nodes[pick].trip
        if piece != NONE and search.trips[piece].robot == NONE:
            set_aside(search, piece)
    missing = state.pieces
    for slot in range(missing):
        begin_move(search)
        where = EVERYWHERE if missing <= _THOROUGH or slot % 8 == 0 else NEARBY
        if not put_back(search, near, search.trips[search.pieces[slot]], where):
            return False
    return bool(state.travel < math.inf)


@step
def _follow(search: Search, tours: Tours, robot: int) -> None:
    picks, trip = search.state.picks, search.trips[robot]
    driver = search.robots[robot]
    start, filling = tours.ends[robot - 1] if robot else 0, not trip.shut
    for end in range(start, tours.ends[robot]):
        station = tours.nodes[end] - picks
        if station < 0:
            continue
        if filling and not trip.tied and to_station(search, driver, trip.last, station) < math.inf:
            trip.station, trip.pinned = station, search.state.pinning
            mend(search, trip.id)
        for slot in range(start, end):
            piece = _loose_piece(search, tours.nodes[slot], trip, station, filling)
            if piece == NONE:
                continue
            if filling and may_join(search, search.trips[piece], trip):
                _keep_station(search, search.trips[piece], station)
                splice(search, search.trips[piece], trip, trip.last)
            elif not filling and may_carry(search, driver, search.trips[piece]):
                _keep_station(search, search.trips[piece], station)
                search.trips[piece].station = station
                search.trips[piece].pinned = search.state.pinning
                add_trip(search, search.trips[piece], trip)
                trip, filling = search.trips[piece], True
        start, filling = end + 1, False


@step
def _loose_piece(search: Search, pick: int, trip: Row, station: int, joins: bool) -> int:
    """The pick's piece, if it is still loose and may follow the trip to this station."""
    node = search.nodes[pick]
    if node.trip == NONE or search.trips[node.trip].robot != NONE:
        return NONE
    piece = search.trips[node.trip]
    if piece.tied:
        piece.station = station
    robot = search.robots[trip.robot]
    metres = leg(search, robot, trip.last, pick) if joins else way_on(search, trip, pick)[0]
    reachable = metres + to_station(search, robot, pick, station) < math.inf
    return int(node.trip if reachable and node.station in (NONE, station) else NONE)


@step
def _keep_station(search: Search, piece: Row, station: int) -> None:
    if piece.tied:
        tie_order(search, piece.first, station)
