"""The paper's five-case cost estimator, and the state of the fleet that it reads."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from done_cpta_ros.jit import inline
from done_cpta_ros.planning.arrays import ANY, Arrays, Flags, Floats, Ints, distance
from done_cpta_ros.planning.places import Places


class Fleet(NamedTuple):
    """Each robot as it is after the last stop that it has been given."""

    at: Places
    room: Floats  # the paper's variable load capacity
    loaded: Flags
    bound: Ints  # the station that its load must reach, or ANY
    urgency: Ints  # of the most urgent goods on board
    exit: Ints  # the node of the station where it would unload now
    to_exit: Floats  # metres
    clock: Floats  # when it is done with that stop
    busy: Floats  # seconds until it joins the plan; 0 once it has
    alike: bool  # whether robots of one model are interchangeable: no bars, no urgent picks


class Waiting(NamedTuple):
    """The picks that no robot has been given yet."""

    left: Ints  # one entry: their number
    picks: Places  # the first `left` entries, in no order
    slot: Ints  # by pick: its entry there
    lightest: Floats  # the two smallest demands among them; inf where there is none
    home: Floats  # by pick: metres to its station, or to the nearest
    urgency: Ints  # by pick: 0 for an ordinary one


@inline
def fits(arrays: Arrays, fleet: Fleet, waiting: Waiting, robot: int, pick: int) -> bool:
    """Whether the pick can join the robot's present trip: the paper's "conditionally feasible".

    A trip has one station, and urgent goods are not carried around for less urgent ones.
    """
    station, bound = arrays.picks.station[pick], fleet.bound[robot]
    return (
        (arrays.picks.demand[pick] <= fleet.room[robot])
        & ((station == ANY) | (bound == ANY) | (station == bound))
        & (waiting.urgency[pick] >= fleet.urgency[robot])
    )


@inline
def estimate(arrays: Arrays, fleet: Fleet, waiting: Waiting, robot: int, pick: int) -> float:
    """Seconds for a robot to serve a pick, with the deliveries that this forces."""
    picks, demand = arrays.picks, arrays.picks.demand[pick]
    capacity = arrays.robots.capacity[robot]
    if demand > capacity or picks.barred[picks.bar[pick], robot]:
        return np.inf  # case 1

    if fits(arrays, fleet, waiting, robot, pick):  # cases 2 and 3
        metres = distance(arrays.metric, fleet.at.node[robot], pick)
        room, bound = fleet.room[robot] - demand, fleet.bound[robot]
    else:  # cases 4 and 5: unload first
        metres = fleet.to_exit[robot] + distance(arrays.metric, fleet.exit[robot], pick)
        room, bound = capacity - demand, ANY

    lightest_other = waiting.lightest[1] if demand == waiting.lightest[0] else waiting.lightest[0]
    if room < lightest_other:  # cases 3 and 5: unload afterwards
        if bound == ANY:
            metres += waiting.home[pick]
        else:
            metres += distance(arrays.metric, arrays.stations.node[bound], pick)

    # An urgent pick goes to the robot that is there soonest, not to the one that drives least.
    delay = fleet.clock[robot] if waiting.urgency[pick] else fleet.busy[robot]
    return metres / arrays.robots.speed[robot] + delay
