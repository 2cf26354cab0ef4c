"""Keeps a route's stations, lengths and times right as its trips change."""

from __future__ import annotations

import math

from done_cpta_ros.planning.arrays import distance, effort
from done_cpta_ros.planning.refine.journal import edit_robot, edit_trip
from done_cpta_ros.planning.refine.tables import NONE, Row, Search
from done_cpta_ros.planning.refine.waiting import delay_cost
from done_cpta_ros.planning.steps import inner_step, step


@inner_step
def leg(search: Search, robot: Row, start: int, goal: int) -> float:
    """The robot's effort from one node to another."""
    return effort(distance(search.metric, robot.floor, start, goal), robot.ramp, robot.fixed)


@step
def to_station(search: Search, robot: Row, node: int, station: int) -> float:
    """Likewise, by the station's number."""
    return effort(search.to_station[robot.floor, node, station], robot.ramp, robot.fixed)


@step
def from_station(search: Search, robot: Row, station: int, node: int) -> float:
    """Nothing to NONE."""
    if node == NONE:
        return 0.0
    return effort(search.from_station[robot.floor, node, station], robot.ramp, robot.fixed)


@step
def way_home(search: Search, node: int, station: int) -> float:
    """The least metres that any robot has to a station: the nearest for NONE."""
    least = math.inf
    for other in range(len(search.stations)):
        if station in (NONE, other):
            least = min(least, search.shortest[node, other])
    return least


@step
def by_station(search: Search, robot: Row, tail: int, head: int, station: int) -> tuple[float, int]:
    """Metres from `tail` by a station to `head`, if any, and that station: the best for NONE."""
    least = math.inf
    first, end = (0, len(search.stations)) if station == NONE else (station, station + 1)
    for other in range(first, end):
        if search.to_station[robot.floor, tail, other] < least:
            there = to_station(search, robot, tail, other)
            metres = there + from_station(search, robot, other, head)
            if metres < least:
                least, station = metres, other
    return least, station


@step
def way_on(search: Search, trip: Row, head: int) -> tuple[float, int]:
    """Metres from the trip's last node to `head`, if any, and the station between them."""
    robot = search.robots[trip.robot]
    if trip.shut:
        return (0.0 if head == NONE else leg(search, robot, trip.last, head)), NONE
    return by_station(search, robot, trip.last, head, held_station(trip))


@step
def held_station(trip: Row) -> int:
    """Its station if it must keep it, else NONE."""
    return int(trip.station if trip.tied or trip.pinned else NONE)


@step
def next_head(search: Search, trip: Row) -> int:
    """The first node of the trip after it, or NONE."""
    return int(NONE if trip.next == NONE else search.trips[trip.next].first)


@step
def overtime(state: Row, robot: Row, finish: float) -> float:
    """Seconds of work past the cap."""
    return float(max(finish - max(state.cap, robot.free_in), 0.0))


@step
def account(search: Search, trip: Row, metres: float, busy: float) -> None:
    """Set what the trip adds to its robot's route, and so to the totals."""
    state, robot = search.state, edit_robot(search, trip.robot)
    finish = robot.finish + (busy - trip.busy)
    state.travel += (metres - trip.metres) / robot.speed
    state.overtime += overtime(state, robot, finish) - overtime(state, robot, robot.finish)
    robot.finish, trip.metres, trip.busy = finish, metres, busy


@step
def mend(search: Search, number: int) -> None:
    """Catch up after a change to a trip, or to the first node of the trip after it."""
    trip = edit_trip(search, number)
    trip.onward, trip.station = way_on(search, trip, next_head(search, trip))
    metres = trip.inner + trip.onward
    stay = trip.count * search.state.pick_time + unload_time(search, trip.station)
    account(search, trip, metres, metres / search.robots[trip.robot].speed + stay)


@step
def unload_time(search: Search, station: int) -> float:
    """Nothing for NONE."""
    return float(0.0 if station == NONE else search.stations[station].unload_time)


@step
def lead_in(search: Search, before: Row, head: int, station: int) -> float:
    """Metres to `head` from where the trip `before` ends, which is `station` unless it is shut."""
    robot = search.robots[before.robot]
    if before.shut:
        return leg(search, robot, before.last, head)
    return from_station(search, robot, station, head)


@step
def retime(search: Search, number: int) -> None:
    """Work out when each trip of a robot is done and what a delay costs. Only where times count."""
    state, robot = search.state, search.robots[number]
    clock, current, last = robot.free_in, number, number
    while current != NONE:
        trip = edit_trip(search, current)
        metres = (
            0.0 if trip.shut else trip.inner + to_station(search, robot, trip.last, trip.station)
        )
        if trip.prev != NONE:
            before = search.trips[trip.prev]
            metres += lead_in(search, before, trip.first, before.station)
        trip.drive = metres / robot.speed + trip.count * state.pick_time
        trip.done = clock = clock + trip.drive + unload_time(search, trip.station)
        last, current = current, trip.next

    urgency = 0.0
    while state.timed and last != NONE:
        trip = search.trips[last]
        urgency += trip_urgency(search, trip)
        if last == number:
            for item in range(robot.cargo, robot.cargo_end):
                urgency += delay_cost(search, item, trip.done)
        trip.urgency, last = urgency, trip.prev


@step
def trip_urgency(search: Search, trip: Row) -> float:
    """What a second's delay costs the picks of a trip."""
    urgency, pick = 0.0, trip.last
    for _ in range(trip.count):
        urgency += delay_cost(search, pick, trip.done)
        pick = search.nodes[pick].prev
    return urgency
