"""The paper's five-case cost estimator, and the state of the fleet that it reads."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from done_cpta_ros.planning.arrays import ANY, Arrays, Flags, Floats, Ints, effort, leg
from done_cpta_ros.planning.paper.waiting import Waiting
from done_cpta_ros.planning.steps import inner_step, step


class Places(NamedTuple):
    """A node for each robot, with the coordinates side by side."""

    node: Ints
    x: Floats
    y: Floats


class Fleet(NamedTuple):
    """Each robot as it is after the last stop that it has been given."""

    at: Places
    room: Floats  # the paper's variable load capacity
    loaded: Flags
    bound: Ints  # the station that its load must reach, or ANY
    urgency: Ints  # of the most urgent goods on board
    exit: Places  # the station where it would unload now
    to_exit: Floats  # the effort
    clock: Floats  # when it is done with that stop
    busy: Floats  # seconds until it joins the plan; 0 once it has
    held: Ints  # orders on board; counted only for a robot with slots
    aboard: Ints  # their numbers
    pace: Floats  # a little under its seconds a metre; inf while a twin keeps its domain
    plain: bool  # whether the estimates follow from weights and distances alone
    urgent: bool  # whether any pick is
    alike: bool  # whether robots of one model are interchangeable: no bars, no urgent picks


@inner_step
def carries(arrays: Arrays, fleet: Fleet, robot: int, pick: int) -> bool:
    """Whether the robot has goods of the pick's order on board."""
    found = False
    for slot in range(fleet.held[robot]):
        found |= fleet.aboard[robot, slot] == arrays.picks.order[pick]
    return found


@inner_step
def fits(arrays: Arrays, fleet: Fleet, waiting: Waiting, robot: int, slot: int) -> bool:
    """Whether the pick can join the robot's present trip: the paper's "conditionally feasible".

    A trip has one station, and urgent goods are not carried around for less urgent ones.
    """
    pick = waiting.pick[slot]
    station, bound = arrays.picks.station[pick], fleet.bound[robot]
    if fleet.held[robot] >= arrays.robots.slots[robot] and not carries(arrays, fleet, robot, pick):
        return False
    if bound != ANY and leg(arrays, robot, pick, arrays.stations.node[bound]) == np.inf:
        return False
    return (
        (arrays.picks.demand[pick] <= fleet.room[robot])
        & ((station == ANY) | (bound == ANY) | (station == bound))
        & (waiting.urgency[slot] >= fleet.urgency[robot])
    )


@step
def estimate(arrays: Arrays, fleet: Fleet, waiting: Waiting, robot: int, slot: int) -> float:
    """Seconds for a robot to serve a pick, with the deliveries that this forces."""
    robots, picks = arrays.robots, arrays.picks
    pick, demand = waiting.pick[slot], waiting.demand[slot]
    capacity, home = robots.capacity[robot], waiting.home[robots.floor[robot], slot]
    if demand > capacity or picks.barred[picks.bar[pick], robot] or home == np.inf:
        return np.inf  # case 1

    if fits(arrays, fleet, waiting, robot, slot):  # cases 2 and 3
        metres = leg(arrays, robot, fleet.at.node[robot], pick)
        room, bound = fleet.room[robot] - demand, fleet.bound[robot]
        one_free = fleet.held[robot] + 1 == robots.slots[robot]
        last_slot = one_free and not carries(arrays, fleet, robot, pick)
    else:  # cases 4 and 5: unload first
        metres = fleet.to_exit[robot] + leg(arrays, robot, fleet.exit.node[robot], pick)
        room, bound, last_slot = capacity - demand, ANY, robots.slots[robot] == 1

    lightest_other = waiting.lightest[1] if demand == waiting.lightest[0] else waiting.lightest[0]
    if room < lightest_other or last_slot:  # cases 3 and 5: unload afterwards
        if bound == ANY:
            metres += effort(home, robots.ramp[robot], robots.fixed[robot])
        else:
            metres += leg(arrays, robot, pick, arrays.stations.node[bound])

    # An urgent pick goes to the robot that is there soonest, not to the one that drives least.
    delay = fleet.clock[robot] if waiting.urgency[slot] else fleet.busy[robot]
    return metres / robots.speed[robot] + delay
