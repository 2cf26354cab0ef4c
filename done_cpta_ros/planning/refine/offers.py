"""Pricing the places where a piece could go. `search.offer` keeps the cheapest."""

from __future__ import annotations

import math

from done_cpta_ros.floor.travel import MATRIX
from done_cpta_ros.planning.refine.chance import uniform
from done_cpta_ros.planning.refine.pieces import measure
from done_cpta_ros.planning.refine.routes import (
    by_station,
    held_station,
    lead_in,
    leg,
    next_head,
    overtime,
    to_station,
    unload_time,
    way_on,
)
from done_cpta_ros.planning.refine.tables import NONE, Row, Search
from done_cpta_ros.planning.refine.waiting import wait_cost
from done_cpta_ros.planning.steps import step

BLINK = 0.003  # the chance to overlook a place, so that the same cut can end in different ways
LONG_TRIP = 24  # picks; a longer trip is tried only at its ends and beside the piece's neighbours
_ROOM = 0.2  # what being early for the rest of an order is worth, as a share of a real gain


@step
def try_trip(search: Search, piece: Row, trip: Row) -> None:
    """Price both ends of a trip that the piece may join and, if it is short, every gap."""
    robot, head = search.robots[trip.robot], next_head(search, trip)
    detour = _detour(search, piece, trip)
    station = held_station(trip) if piece.station == NONE else piece.station
    mirrored = piece.count == 1 and search.metric.kind != MATRIX  # the way back is the way there
    for flipped in range(1 + (piece.count > 1)):
        first, last = _ends(piece, flipped)
        least = leg(search, robot, trip.last, first)
        least += by_station(search, robot, last, head, station)[0]
        least, best = least - trip.onward - detour, trip.last
        if trip.prev != NONE:
            before = search.trips[trip.prev]
            metres = way_on(search, before, first)[0] - before.onward
            metres += leg(search, robot, last, trip.first)
            if metres < least:
                least, best = metres, NONE
        node = trip.first if trip.count <= LONG_TRIP else trip.last
        there = leg(search, robot, node, first)
        while node != trip.last:
            after = search.nodes[node].next
            back = leg(search, robot, last, after)
            metres = there + back - leg(search, robot, node, after)
            if metres < least and uniform(search.state) > BLINK:
                least, best = metres, node
            node, there = after, back if mirrored else leg(search, robot, after, first)
        _bid_join(search, piece, trip, least + detour, best, flipped)


@step
def try_beside(search: Search, piece: Row, trip: Row, pick: int) -> None:
    """Price the gaps on both sides of a pick in a trip that the piece may join."""
    robot, detour = search.robots[trip.robot], _detour(search, piece, trip)
    for node in (search.nodes[pick].prev, pick):
        if node != NONE and node != trip.last:
            for flipped in range(1 + (piece.count > 1)):
                first, last = _ends(piece, flipped)
                metres = _gap(search, robot, node, first, last) + detour
                _bid_join(search, piece, trip, metres, node, flipped)


@step
def try_alone(search: Search, piece: Row, robot: Row) -> None:
    """Price the piece as a trip of its own, after each trip of a robot that may carry it."""
    state, offer, number = search.state, search.offer, robot.id
    goal = own_station(search, piece, robot)
    measure(search, piece, robot)
    while number != NONE:
        trip = search.trips[number]
        for flipped in range(1 + (piece.count > 1)):
            first, last = _ends(piece, flipped)
            there, via = way_on(search, trip, first)
            back, station = by_station(search, robot, last, next_head(search, trip), goal)
            inner = piece.back if flipped else piece.inner
            seconds = (there + inner + back - trip.onward) / robot.speed
            if not seconds < offer.price:
                continue
            stay = piece.count * state.pick_time + unload_time(search, station)
            queue = _mean_queue(search.stations[station])
            price = seconds + queue + _overtime_cost(state, robot, seconds + stay + queue)
            if state.timed:
                metres = lead_in(search, trip, first, via) + to_station(
                    search, robot, last, station
                )
                done = trip.done + (metres + inner) / robot.speed + stay
                price += _own_wait(search, piece, done)
                if trip.next != NONE:
                    price += (seconds + stay + queue) * search.trips[trip.next].urgency
            _bid(search, price, trip, NONE, flipped, 1)
        number = trip.next


@step
def own_station(search: Search, piece: Row, robot: Row) -> int:
    """The offer's, unless the piece has a choice and the robot has no way there."""
    station = int(search.offer.own_station)
    chosen = station != NONE and piece.station == NONE
    if chosen and search.to_station[robot.floor, piece.last, station] == math.inf:
        return int(NONE)
    return station


@step
def least_crowded(search: Search, piece: Row, speed: float) -> int:
    """The station where the way, the usual queue and the unloading take least."""
    best, least = NONE, math.inf
    for number in range(len(search.stations)):
        station = search.stations[number]
        seconds = search.shortest[piece.last, number] / speed
        seconds += station.unload_time + _mean_queue(station)
        if seconds < least:
            best, least = number, seconds
    return best


@step
def _ends(piece: Row, flipped: int) -> tuple[int, int]:
    return (piece.last, piece.first) if flipped else (piece.first, piece.last)


@step
def _mean_queue(station: Row) -> float:
    return float(station.queue / max(station.served, 1))


@step
def _gap(search: Search, robot: Row, node: int, first: int, last: int) -> float:
    after = search.nodes[node].next
    added = leg(search, robot, node, first) + leg(search, robot, last, after)
    return added - leg(search, robot, node, after)


@step
def _detour(search: Search, piece: Row, trip: Row) -> float:
    """Metres that the trip grows by going to the piece's station instead of its own."""
    if piece.station == NONE or piece.station == trip.station:
        return 0.0
    robot = search.robots[trip.robot]
    metres = by_station(search, robot, trip.last, next_head(search, trip), piece.station)[0]
    return float(metres - trip.onward)


@step
def _bid_join(
    search: Search, piece: Row, trip: Row, metres: float, after: int, flipped: int
) -> None:
    state, robot = search.state, search.robots[trip.robot]
    if piece.count > 1:
        measure(search, piece, robot)
    seconds = (metres + (piece.back if flipped else piece.inner)) / robot.speed
    if seconds < search.offer.price:
        delay = seconds + piece.count * state.pick_time
        price = seconds + _overtime_cost(state, robot, delay)
        if state.timed:
            price += delay * trip.urgency + _own_wait(search, piece, trip.done + delay)
        _bid(search, price, trip, after, flipped, 0)


@step
def _overtime_cost(state: Row, robot: Row, delay: float) -> float:
    added = overtime(state, robot, robot.finish + delay) - overtime(state, robot, robot.finish)
    return float(state.penalty * added)


@step
def _own_wait(search: Search, piece: Row, done: float) -> float:
    """A pick costs its order nothing until the rest is delivered, but earlier leaves more room."""
    if piece.count > 1:
        return float(piece.urgency * done)
    state, rest = search.state, search.offer.rest_done
    order = search.orders[search.nodes[piece.first].order]
    added = wait_cost(state, order, max(done, rest)) - wait_cost(state, order, rest)
    return float(added + _ROOM * piece.urgency * min(done, rest))


@step
def _bid(search: Search, price: float, trip: Row, after: int, flipped: int, alone: int) -> None:
    offer = search.offer
    if price < offer.price and (offer.trip == NONE or uniform(search.state) > BLINK):
        offer.price, offer.trip, offer.after = price, trip.id, after
        offer.flipped, offer.alone = flipped, alone
