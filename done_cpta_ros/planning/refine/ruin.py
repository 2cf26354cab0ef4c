"""Choosing what to cut out of the routes.

Half of the moves cut strings from neighbouring trips, after Christiaens and Vanden Berghe's SISR.
The others part trips where they pass each other, move whole trips, free whole orders, or change
a trip's station. Where times count, picks mostly go one by one: that prices their waits best.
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
_REDIRECT, _CUT_ORDERS, _CUT_CROSSING, _CUT_TRIPS = 0.08, 0.25, 0.4, 0.1
_NEW_TRIP = 0.05  # the chance that the invited robot must open a trip
_SEED_DRAWS = 9  # the most picks among which that with the longest leg is the seed
_NEARNESS_DRAWS = 16  # the most robots among which the nearest is invited
_STRENGTH_DRAWS = 12  # the most robots among which the strongest is invited
_MEAN_CUT, _SHORT_STRING, _LONG_STRING = 8.0, 5, 30  # picks
_IN_CLUSTERS = 0.58  # the chance that the strings are long ones
_LONG_STRINGS = 2.3  # one or two, and seldom three
_CROSSING_NEIGHBOURS = 6
_BOTH_PARTS = 0.77  # the chance that neither part of a trip stays with its robot
_LONGEST_RUN = 4  # trips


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
    elif not state.timed and uniform(state) < _CUT_CROSSING:
        _cut_crossing(search, near, seed)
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
    """Most is to be gained beside the long legs that a greedy plan leaves."""
    seed, longest = 0, -1.0
    for _ in range(1 + below(search.state, _SEED_DRAWS)):
        node = search.nodes[_any_pick(search, near)]
        trip = search.trips[node.trip]
        robot = search.robots[trip.robot]
        metres = trip.onward if node.next == NONE else leg(search, robot, node.id, node.next)
        if node.prev != NONE:
            metres = max(metres, leg(search, robot, node.prev, node.id))
        if metres / robot.speed > longest:
            seed, longest = node.id, metres / robot.speed
    return seed


@step
def _any_pick(search: Search, near: Neighbours) -> int:
    return int(near.by_x[below(search.state, len(near.by_x))])


@step
def _invite(search: Search, seed: int) -> int:
    """Let two more robots bid: one that starts near the seed, and one that carries much fast."""
    state, count = search.state, len(search.robots)
    nearest, soonest = 0, math.inf
    for _ in range(1 + below(state, min(count, _NEARNESS_DRAWS))):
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
    """Short ones pick by pick, or a few long ones that break only at their long legs."""
    state = search.state
    clustered = not state.timed and uniform(state) < _IN_CLUSTERS
    longest = min(_SHORT_STRING, search.trips[search.nodes[seed].trip].count + 1)
    most = _LONG_STRINGS if clustered else 4 * _MEAN_CUT / (1 + longest) - 1
    strings = 1 + int(uniform(state) * most)
    search.offer.number += 1
    for slot in range(near.of.shape[1]):
        pick = near.of[seed, slot]
        trip = search.trips[search.nodes[pick].trip]
        if trip.robot != NONE and trip.seen != search.offer.number:
            trip.seen = search.offer.number
            if clustered:
                length = min(1 + below(state, _LONG_STRING), trip.count)
                gap = trip.inner / trip.count * (1 + 2 * uniform(state))
            else:
                length, gap = 1 + below(state, min(trip.count, longest)), 0.0
            first, last = _string_around(search, pick, length)
            cut(search, first, last, gap)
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
def _cut_crossing(search: Search, near: Neighbours, seed: int) -> None:
    """Free the ends that a leg from the seed to a neighbour would join, as 2-opt and 2-opt* do."""
    state, nodes = search.state, search.nodes
    other = near.of[seed, min(1 + below(state, _CROSSING_NEIGHBOURS), near.of.shape[1] - 1)]
    if nodes[other].trip != nodes[seed].trip:
        _part_trip(search, seed)
        _part_trip(search, other)
        return
    node = seed
    while node != NONE and node != other:
        node = nodes[node].next
    first, last = (seed, other) if node == other else (other, seed)
    if first != last and uniform(state) < 0.5:
        first = nodes[first].next
    elif first != last:
        last = nodes[last].prev
    cut(search, first, last, math.inf)


@step
def _part_trip(search: Search, pick: int) -> None:
    """Break the trip beside a pick, and set aside the pick's part or both."""
    state, node = search.state, search.nodes[pick]
    trip = search.trips[node.trip]
    first, last = _first_pick(search, trip), trip.last
    if uniform(state) < 0.5:
        own, rest, alone = (first, pick), (node.next, last), pick == last
    else:
        own, rest, alone = (pick, last), (first, node.prev), pick == first
    cut(search, own[0], own[1], math.inf)
    if not alone and uniform(state) < _BOTH_PARTS:
        cut(search, rest[0], rest[1], math.inf)


@step
def _first_pick(search: Search, trip: Row) -> int:
    return int(trip.first if trip.prev != NONE else search.nodes[trip.first].next)


@step
def _cut_trips(search: Search, near: Neighbours, seed: int, guest: int) -> None:
    """A few trips in a row from the seed's robot, and from one other."""
    state = search.state
    other = _any_pick(search, near)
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
            cut(search, _first_pick(search, trip), trip.last, math.inf)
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
                cut(search, other, other, 0.0)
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
