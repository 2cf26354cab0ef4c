"""The tables that the search works on.

A route is a chain of trips, and a trip is a chain of nodes that ends at one station. Trip `r` opens
the route of robot `r`, and its first node is the robot's start. It carries the load on board; if
there is none, it is *shut*: it takes no picks and visits no station. A trip that is in no route is
a *piece*. Nodes are numbered as in `planning.arrays`, followed by one for each item of cargo.
The metres of a trip are efforts, as `planning.arrays` has them, and so its robot's own.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from done_cpta_ros.planning.arrays import Flags, Floats, Floors, Ints

Row = Any  # one record; its fields are attributes
Table = Any  # a record array

# Numba compiles a function once more for each plain constant that it is called with.
NONE: Any = np.int64(-1)

FREE, BY_ORDER, BY_NAME = 0, 1, 2  # how a node is tied to a station


def _layout(whole: str, real: str) -> np.dtype[np.void]:
    """No field may be named as an attribute of NumPy's, which would hide it without Numba."""
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields, align=True)


# The journal keeps the rows that have an `id` and a `stamp`, the move that last changed them.
NODE = _layout(
    "id stamp prev next trip"
    " tie station"  # the station is NONE while its order may still choose
    " order sibling"  # the goods of an order form a ring
    " bar",  # its row of `Search.barred`
    "demand",
)
TRIP = _layout(
    "id stamp robot prev next first last station shut"
    " count"  # its picks
    " tied"  # nodes that hold it to its station
    " pinned"  # 1 if the search chose its station, 0 if it takes the shortest way on
    " bars"  # nodes that bar some robot
    " gait"  # of the robots for which a piece's `inner` and `back` hold
    " seen",  # the last offer that it priced
    "load"
    " inner"  # metres from its first node to its last
    " back"  # for a piece, the same the other way round
    " onward"  # metres from its last node, by the station, to the next trip
    " metres busy"  # what it adds to its robot's route, in metres and seconds
    " drive"  # seconds from the end of the trip before to its own station
    " done"  # when it has unloaded, queues aside
    " urgency"  # what a second's delay costs it and the trips after it
    " rank",  # pieces are put back in falling order of this
)
ROBOT = _layout(
    "id stamp start floor slots"
    " gait"  # the same for robots whose efforts are the same
    " held"  # orders on board at the start
    " cargo cargo_end",  # these span its cargo's nodes
    "capacity speed ramp fixed free_in finish",  # the finish leaves queues aside
)
STATION = _layout(
    "docks served bookings_served",
    "unload_time turn queue",  # the seconds that all its deliveries wait
)
ORDER = _layout(
    "count",  # its goods
    "weight"  # the cost of a second's wait
    " ripe"  # when the wait starts to press
    " deadline done",
)
ARRIVAL = _layout("robot trip", "time")
OFFER = _layout(
    "number"
    " own_station"  # that a trip of its own would go to; NONE for the best on its way
    " trip after flipped alone",  # the best place so far
    "price"
    " home"  # metres to its nearest station
    " rest_done",  # when the rest of its order is delivered
)
STATE = _layout(
    "move random picks"
    " spare"  # heads the chain of unused trips
    " pieces edited_nodes edited_trips edited_robots"
    " timed queued"  # whether the times of deliveries count, and whether docks delay them
    " pinning"  # whether a station off the shortest way can pay
    " choosing"  # whether any order may choose its station
    " soonest"  # whether the aim is the makespan
    " strict"  # whether deadlines are limits rather than costs
    " saved_at counts",
    "pick_time"
    " cap most_travel most_queue"  # limits, which the search may cross at a price
    " penalty"  # that price, for each second
    " pressure late_weight"  # see waiting.py
    " travel overtime"  # sums over the robots, queues aside
    " cost excess"  # of the plan that was last accepted
    " best_cost best_finish",
)


class Journal(NamedTuple):
    """Rows as they were before the present move."""

    nodes: Table
    trips: Table
    robots: Table
    state: Row


class Search(NamedTuple):
    """The plan that is being changed, with all that a move needs to know."""

    state: Row
    offer: Row
    nodes: Table
    trips: Table
    robots: Table
    stations: Table
    orders: Table
    metric: Floors
    to_station: Floats  # metres, by floor, node and station
    from_station: Floats
    shortest: Floats  # `to_station` on the floor where it is least
    counted: Ints  # by order: the last count of a trip's orders that met it
    barred: Flags
    pieces: Ints
    journal: Journal


class Neighbours(NamedTuple):
    """The picks that are nearest to each pick, found when first asked for."""

    of: Ints
    by_x: Ints  # the planned picks from west to east
    place: Ints  # of each pick in `by_x`
    metres: Floats  # working space


class Queues(NamedTuple):
    """Working space for the queues at the docks."""

    booked: Floats
    free_at: Floats  # by station and dock
    arrivals: Table  # a heap
    waited: Floats  # by trip: what queues have cost its robot once it has unloaded
    finish: Floats  # by robot


class Tours(NamedTuple):
    """Routes as the nodes that they visit, robot after robot."""

    nodes: Ints
    ends: Ints


def new_table(layout: np.dtype[np.void], rows: int) -> Table:
    """A table of zeros."""
    return np.zeros(rows, layout).view(np.recarray)
