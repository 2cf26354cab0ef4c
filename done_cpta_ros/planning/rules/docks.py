"""Station balance: a delivery goes where the way, the queue and the unloading cost least."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from done_cpta_ros.planning.arrays import ANY, Arrays, Floats, Ints, Stations, leg
from done_cpta_ros.planning.steps import inner_step, step


class Docks(NamedTuple):
    """The deliveries planned so far at each station, in the order of their arrival."""

    entered: Ints
    arrival: Floats  # (stations, room)
    start: Floats  # when unloading starts
    trial: Floats  # one row of `start`, as it would be with one more delivery


def open_docks(stations: Stations, deliveries: int) -> Docks:
    """With room for the booked deliveries and so many more."""
    room = stations.booked.shape[1] + deliveries if stations.docks.any() else 0
    shape = (len(stations.node), room)
    return Docks(np.zeros(shape[0], np.int64), np.empty(shape), np.empty(shape), np.empty(room))


@step
def book_given(stations: Stations, docks: Docks) -> None:
    """Enter the deliveries that are not this plan's."""
    for station in range(len(stations.node)):
        for arrival in stations.booked[station]:
            if arrival < np.inf:
                book(stations, docks, station, arrival)


@step
def best_station(arrays: Arrays, docks: Docks, robot: int, node: int, clock: float) -> int:
    """The paper's bestDepot, or ANY if none is in reach. Without handling times, the nearest."""
    best, least, speed = ANY, np.inf, arrays.robots.speed[robot]
    for station in range(len(arrays.stations.node)):
        metres = leg(arrays, robot, node, arrays.stations.node[station])
        if metres < least:
            stay = arrays.stations.unload_time[station]
            if arrays.stations.docks[station]:
                stay += _added_wait(arrays.stations, docks, station, clock + metres / speed)
            if metres + stay * speed < least:
                best, least = station, metres + stay * speed
    return best


@step
def book(stations: Stations, docks: Docks, station: int, arrival: float) -> float:
    """Enter a delivery, and return its wait."""
    if not stations.docks[station]:
        return 0.0
    _added_wait(stations, docks, station, arrival)
    place = _place(docks, station, arrival)
    for later in range(docks.entered[station], place, -1):
        docks.arrival[station, later] = docks.arrival[station, later - 1]
        docks.start[station, later] = docks.trial[later]
    docks.arrival[station, place] = arrival
    docks.start[station, place] = docks.trial[place]
    docks.entered[station] += 1
    return docks.trial[place] - arrival


@step
def _added_wait(stations: Stations, docks: Docks, station: int, arrival: float) -> float:
    """The wait of one more delivery, plus what it adds to the waits of those behind it."""
    place = _place(docks, station, arrival)
    added = 0.0
    for turn in range(place, docks.entered[station] + 1):
        before = arrival if turn == place else docks.start[station, turn - 1]
        start = before
        ahead = turn - stations.docks[station]  # the delivery whose dock this one takes over
        if ahead >= 0:
            taken = docks.start[station, ahead] if ahead < place else docks.trial[ahead]
            start = max(start, taken + stations.turn[station])
        docks.trial[turn] = start
        added += start - before
    return added


@inner_step
def _place(docks: Docks, station: int, arrival: float) -> int:
    place = docks.entered[station]
    while place > 0 and docks.arrival[station, place - 1] > arrival:
        place -= 1
    return place
