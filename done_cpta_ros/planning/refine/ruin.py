"""Choosing what to cut out of the routes.

Most moves cut strings of picks from neighbouring trips, after Christiaens and Vanden Berghe's SISR.
The others move a string or a trip in one piece, free whole orders, or change a trip's station.
"""

from __future__ import annotations

import math

from done_cpta_ros.planning.refine.chance import below, uniform
from done_cpta_ros.planning.refine.journal import edit_robot, edit_trip
from done_cpta_ros.planning.refine.neighbours import find_neighbours
from done_cpta_ros.planning.refine.pieces import cut, tie_order
from done_cpta_ros.planning.refine.routes import leg, mend, retime, to_station
from done_cpta_ros.planning.refine.tables import BY_ORDER, NONE, Neighbours, Row, Search
from done_cpta_ros.planning.steps import step

LARGEST_ORDER = 24  # picks; a larger order keeps its station

# The chance of each kind of move, if none before it was taken; the rest cut strings.
_REDIRECT, _CUT_ORDERS, _CUT_TRIPS = 0.08, 0.25, 0.1
_NEW_TRIP = 0.03  # the chance that the invited robot must open a trip
_STRENGTH_DRAWS = 6  # the most robots among which the strongest is invited
_MEAN_CUT, _LONGEST_STRING = 12.0, 15.0  # picks
_IN_ONE_PIECE = 0.35  # the chance that a string stays together
_LONGEST_RUN = 3  # trips


@step
def ruin(search: Search, near: Neighbours) -> int:
    """Set some pieces aside. Returns a robot that must open a trip for the first, or NONE."""
    state = search.state
    seed = _choose_seed(search, near)
    find_neighbours(search.metric, near, seed)
    guest = _invite(search, seed)
    if state.pinning and uniform(state) < _REDIRECT:
        _redirect(search, search.trips[search.nodes[seed].trip])
    elif (state.choosing or state.timed) and uniform(state) < _CUT_ORDERS:
        _cut_orders(search, near, seed)
    elif uniform(state) < _CUT_TRIPS:
        _cut_trips(search, near, seed, guest)
    else:
        _cut_strings(search, near, seed)
    if state.timed or state.queued:
        for entry in range(state.edited_robots):
            retime(search, search.journal.robots[entry].id)
    return guest if uniform(state) < _NEW_TRIP else NONE


@step
def _choose_seed(search: Search, near: Neighbours) -> int:
    return int(near.by_x[below(search.state, len(near.by_x))])


@step
def _invite(search: Search, seed: int) -> int:
    """Let two more robots bid: one that starts near the seed, and one that carries much fast."""
    state, count = search.state, len(search.robots)
    nearest, soonest = 0, math.inf
    for _ in range(1 + below(state, min(count, 24))):
        robot = search.robots[below(state, count)]
        seconds = robot.free_in + leg(search, robot, robot.start, seed) / robot.speed
        if seconds < soonest:
            nearest, soonest = robot.id, seconds
    strongest, most = 0, -math.inf
    for _ in range(1 + below(state, _STRENGTH_DRAWS)):
        robot = search.robots[below(state, count)]
        if robot.capacity * robot.speed > most:
            strongest, most = robot.id, robot.capacity * robot.speed
    edit_robot(search, nearest)
    edit_robot(search, strongest)
    return nearest if uniform(state) < 0.5 else strongest


@step
def _cut_strings(search: Search, near: Neighbours, seed: int) -> None:
    state = search.state
    longest = min(_LONGEST_STRING, search.trips[search.nodes[seed].trip].count + 1.0)
    strings = 1 + int(uniform(state) * max(4 * _MEAN_CUT / (1 + longest) - 1, 1.0))
    search.offer.number += 1
    for slot in range(near.of.shape[1]):
        pick = near.of[seed, slot]
        trip = search.trips[search.nodes[pick].trip]
        if trip.robot != NONE and trip.seen != search.offer.number:
            trip.seen = search.offer.number
            whole = uniform(state) < _IN_ONE_PIECE
            length = 1 + below(state, trip.count if whole else min(trip.count, int(longest)))
            first, last = _string_around(search, pick, length)
            cut(search, first, last, whole)
            strings -= 1
            if not strings:
                break


@step
def _string_around(search: Search, pick: int, length: int) -> tuple[int, int]:
    state, nodes = search.state, search.nodes
    first = last = pick
    back = below(state, length)
    for grown in range(length - 1):
        may_go_back = 0 <= nodes[first].prev < state.picks
        if may_go_back and (grown < back or nodes[last].next == NONE):
            first = nodes[first].prev
        else:
            last = nodes[last].next
    return first, last


@step
def _cut_trips(search: Search, near: Neighbours, seed: int, guest: int) -> None:
    """A few trips in a row from the seed's robot, and from one other."""
    state = search.state
    other = _choose_seed(search, near)
    if uniform(state) < 0.3:
        other = near.of[seed, below(state, near.of.shape[1])]
    second = guest if uniform(state) < 0.4 else search.nodes[other].trip
    _cut_run(search, search.nodes[seed].trip)
    if uniform(state) < 0.8:
        _cut_run(search, second)


@step
def _cut_run(search: Search, number: int) -> None:
    trips = 1 + below(search.state, _LONGEST_RUN)
    while trips and number != NONE and search.trips[number].robot != NONE:
        trip = search.trips[number]
        number = trip.next
        if trip.count:
            first = trip.first if trip.prev != NONE else search.nodes[trip.first].next
            cut(search, first, trip.last, trip.count > 0)
            trips -= 1


@step
def _cut_orders(search: Search, near: Neighbours, seed: int) -> None:
    """The orders of some picks that ride with the seed or lie near it; each may choose again."""
    state, nodes = search.state, search.nodes
    pick, along = seed, uniform(state) < 0.5
    for slot in range(1 + below(state, min(4, near.of.shape[1]))):
        pick = pick if along else near.of[seed, slot]
        if pick == NONE or search.trips[nodes[pick].trip].robot == NONE:
            continue
        following = nodes[pick].next
        whole_order = search.orders[nodes[pick].order].count <= LARGEST_ORDER
        other = pick
        while True:
            planned = other < state.picks and nodes[other].trip != NONE
            if planned and search.trips[nodes[other].trip].robot != NONE:
                cut(search, other, other, not planned)  # a constant would compile `cut` again
            other = nodes[other].sibling
            if other == pick or not whole_order:
                break
        if whole_order and nodes[pick].tie == BY_ORDER:
            tie_order(search, pick, NONE)
        pick = following


@step
def _redirect(search: Search, trip: Row) -> None:
    """Pin a trip to any station, or let it take the shortest way again."""
    if not trip.tied:
        edit_trip(search, trip.id)
        trip.pinned = uniform(search.state) < 0.7
        station = below(search.state, len(search.stations))
        if to_station(search, search.robots[trip.robot], trip.last, station) < math.inf:
            trip.station = station
        mend(search, trip.id)
