"""Putting the pieces back, one by one, each at the cheapest place that is found for it."""

from __future__ import annotations

import math

from done_cpta_ros.planning.refine.admission import may_carry, may_join
from done_cpta_ros.planning.refine.chance import below, uniform
from done_cpta_ros.planning.refine.journal import edit_trip
from done_cpta_ros.planning.refine.neighbours import find_neighbours
from done_cpta_ros.planning.refine.offers import (
    LONG_TRIP,
    least_crowded,
    own_station,
    try_alone,
    try_beside,
    try_trip,
)
from done_cpta_ros.planning.refine.pieces import add_trip, flip, splice, tie_order
from done_cpta_ros.planning.refine.routes import by_station, retime, trip_urgency, way_home
from done_cpta_ros.planning.refine.tables import NONE, Neighbours, Row, Search
from done_cpta_ros.planning.refine.waiting import rest_done
from done_cpta_ros.planning.steps import step

# Where `put_back` looks, if it is not given one robot.
NEARBY, EVERYWHERE = -1, -2

_NEIGHBOURS = 14  # picks whose trips are tried
_ANY_STATION = 0.05  # the chance that a piece with a choice tries a station at random


@step
def recreate(search: Search, near: Neighbours, guest: int, limit: float) -> bool:
    """False if a piece has no place, or as soon as travel and overtime alone cost over `limit`.

    The first piece opens a trip for the robot `guest`, if any.
    """
    state = search.state
    _sort_pieces(search)
    for slot in range(state.pieces):
        piece = search.trips[search.pieces[slot]]
        if not put_back(search, near, piece, guest if slot == 0 and guest != NONE else NEARBY):
            return False
        if state.travel + state.penalty * state.overtime > limit:
            return False
    return True


@step
def put_back(search: Search, near: Neighbours, piece: Row, where: int) -> bool:
    """Give a piece the cheapest place `where` one is looked for, or else anywhere."""
    state, offer = search.state, search.offer
    _open_offer(search, piece)
    if where >= 0:
        _try_robot(search, piece, search.robots[where])
    if where != EVERYWHERE and offer.trip == NONE:
        _try_neighbours(search, near, piece)
        for entry in range(state.edited_trips):
            _try_once(search, piece, search.trips[search.journal.trips[entry].id])
        for entry in range(state.edited_robots):
            _try_robot(search, piece, search.robots[search.journal.robots[entry].id])
    if offer.trip == NONE:
        _try_fleet(search, piece)
    if offer.trip != NONE:
        _take_offer(search, piece)
    return bool(offer.trip != NONE)


@step
def _sort_pieces(search: Search) -> None:
    """By chance, by weight, far ones first or near ones first."""
    state, pieces = search.state, search.pieces
    rule = below(state, 13)
    for slot in range(state.pieces):
        piece = search.trips[pieces[slot]]
        if rule < 2:
            piece.rank = uniform(state)
        elif rule < 5:
            piece.rank = piece.load
        else:
            piece.rank = way_home(search, piece.last, NONE) * (1 if rule < 12 else -1)
        while slot and search.trips[pieces[slot - 1]].rank < piece.rank:
            pieces[slot] = pieces[slot - 1]
            slot -= 1
        pieces[slot] = piece.id


@step
def _open_offer(search: Search, piece: Row) -> None:
    state, offer = search.state, search.offer
    offer.number += 1
    offer.trip, offer.price = NONE, math.inf
    if piece.count == 1:  # its order may have chosen, or given up, a station since the cut
        piece.station = search.nodes[piece.first].station
    offer.home = way_home(search, piece.last, piece.station)
    offer.own_station = piece.station
    if piece.station == NONE:
        if (piece.tied or state.pinning) and uniform(state) < _ANY_STATION:
            offer.own_station = below(state, len(search.stations))
        elif state.queued:
            speed = search.robots[below(state, len(search.robots))].speed
            offer.own_station = least_crowded(search, piece, speed)
    if state.timed:
        piece.urgency = trip_urgency(search, piece)
        offer.rest_done = rest_done(search, piece.first)


@step
def _try_neighbours(search: Search, near: Neighbours, piece: Row) -> None:
    for end in range(1 + (piece.count > 1)):
        pick = piece.last if end else piece.first
        find_neighbours(search.metric, near, pick)
        for slot in range(1, min(_NEIGHBOURS, near.of.shape[1])):
            other = near.of[pick, slot]
            trip = search.trips[search.nodes[other].trip]
            unseen, trip.seen = trip.seen != search.offer.number, search.offer.number
            if (unseen or trip.count > LONG_TRIP) and may_join(search, piece, trip):
                if unseen:
                    try_trip(search, piece, trip)
                if trip.count > LONG_TRIP:
                    try_beside(search, piece, trip, other)


@step
def _try_once(search: Search, piece: Row, trip: Row) -> None:
    if trip.seen != search.offer.number and may_join(search, piece, trip):
        trip.seen = search.offer.number
        try_trip(search, piece, trip)


@step
def _try_robot(search: Search, piece: Row, robot: Row) -> None:
    """A trip of its own seldom costs less than the way to the station, which rules most out."""
    hopeful = search.offer.home < search.offer.price * robot.speed
    if hopeful and may_carry(search, robot, piece):
        try_alone(search, piece, robot)


@step
def _try_fleet(search: Search, piece: Row) -> None:
    for number in range(len(search.robots)):
        _try_robot(search, piece, search.robots[number])
        trip = number
        while trip != NONE:
            _try_once(search, piece, search.trips[trip])
            trip = search.trips[trip].next


@step
def _take_offer(search: Search, piece: Row) -> None:
    state, offer = search.state, search.offer
    trip, pick = edit_trip(search, offer.trip), piece.first
    robot = search.robots[trip.robot]
    goal = own_station(search, piece, robot)
    if offer.flipped:
        flip(search, piece)
    if piece.tied and piece.station == NONE:
        piece.station = goal if offer.alone else trip.station
        if piece.station == NONE:
            piece.station = by_station(search, robot, pick, NONE, NONE)[1]
        tie_order(search, pick, piece.station)
    if offer.alone:
        piece.station = goal if piece.station == NONE else piece.station
        piece.pinned = piece.station != NONE and not piece.tied
        add_trip(search, piece, trip)
    else:
        splice(search, piece, trip, offer.after)
    if state.timed or state.queued:
        retime(search, trip.robot)
