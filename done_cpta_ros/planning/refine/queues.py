"""The queues at the docks, first come first served, as `planning.timeline` times them."""

from __future__ import annotations

import math

from done_cpta_ros.planning.refine.tables import NONE, Queues, Row, Search, Table
from done_cpta_ros.planning.steps import step


@step
def run_queues(search: Search, queues: Queues) -> None:
    """Fill `queues.waited`, `queues.finish` and each station's `queue`."""
    heap, count = queues.arrivals, 0
    for number in range(len(search.stations)):
        station = search.stations[number]
        station.served = station.bookings_served = 0
        station.queue = 0.0
    for robot in range(len(search.robots)):
        queues.finish[robot] = search.robots[robot].free_in
        trip = search.trips[robot].next if search.trips[robot].shut else robot
        if trip != NONE:
            _set(heap[count], robot, trip, queues.finish[robot] + search.trips[trip].drive)
            count += 1
    for slot in range(count // 2 - 1, -1, -1):
        _sink(heap, slot, count)

    while count:
        robot, arrival, current = heap[0].robot, heap[0].time, search.trips[heap[0].trip]
        wait = _join(search, queues, current.station, arrival)
        queues.finish[robot] = arrival + wait + search.stations[current.station].unload_time
        queues.waited[current.id] = queues.finish[robot] - current.done
        if current.next == NONE:
            count -= 1
            heap[0] = heap[count]
        else:
            drive = search.trips[current.next].drive
            _set(heap[0], robot, current.next, queues.finish[robot] + drive)
        _sink(heap, 0, count)


@step
def _join(search: Search, queues: Queues, number: int, arrival: float) -> float:
    """Take the next turn, after the bookings that arrive no later, and return the wait."""
    station = search.stations[number]
    if not station.docks:
        return 0.0
    while queues.booked[number, station.bookings_served] <= arrival:
        _take_dock(queues, number, station, queues.booked[number, station.bookings_served])
        station.bookings_served += 1
    wait = _take_dock(queues, number, station, arrival)
    station.queue += wait
    return wait


@step
def _take_dock(queues: Queues, number: int, station: Row, arrival: float) -> float:
    """All unloading takes equally long, so the docks come free in turn."""
    dock = station.served % station.docks
    start = max(arrival, queues.free_at[number, dock] if station.served > dock else -math.inf)
    queues.free_at[number, dock] = start + station.turn
    station.served += 1
    return float(start - arrival)


@step
def _set(arrival: Row, robot: int, trip: int, time: float) -> None:
    arrival.robot, arrival.trip, arrival.time = robot, trip, time


@step
def _sooner(first: Row, robot: int, time: float) -> bool:
    return bool(first.time < time or (first.time == time and first.robot < robot))


@step
def _sink(heap: Table, slot: int, count: int) -> None:
    robot, trip, time = heap[slot].robot, heap[slot].trip, heap[slot].time
    while 2 * slot + 1 < count:
        child = 2 * slot + 1
        if child + 1 < count and _sooner(heap[child + 1], heap[child].robot, heap[child].time):
            child += 1
        if not _sooner(heap[child], robot, time):
            break
        heap[slot] = heap[child]
        slot = child
    _set(heap[slot], robot, trip, time)
