"""The best plan of a small problem, by dynamic programming over sets of picks.

It knows capacity, speed, load on board, free_in, pick_time and named stations.
"""

import functools
import math


def subsets(mask):
    part = mask
    while part:
        yield part
        part = (part - 1) & mask
    yield 0


def least_travel(problem, robot):
    """For each set of picks, the least seconds that the robot drives to serve just those."""
    picks, stations = problem.picks, problem.stations

    def members(mask):
        return [index for index in range(len(picks)) if mask >> index & 1]

    def metres(start, goal):
        return problem.travel.distance((start.x, start.y), (goal.x, goal.y))

    @functools.cache
    def trip(start, mask, station):
        if not mask:
            return metres(start, station)
        return min(
            metres(start, picks[i]) + trip(picks[i], mask & ~(1 << i), station)
            for i in members(mask)
        )

    @functools.cache
    def weight(mask):
        return sum(picks[i].demand for i in members(mask))

    @functools.cache
    def goals(mask):
        named = {picks[i].station for i in members(mask)}
        return [station for station in stations if named <= {"", station.id}]

    @functools.cache
    def route(start, mask, load=0.0):
        if not mask and not load:
            return 0.0
        return min(
            (
                trip(start, part, station) + route(station, mask & ~part)
                for part in subsets(mask)
                if (load + weight(part) <= robot.capacity if part else load)
                for station in goals(part)
            ),
            default=math.inf,
        )

    return [route(robot, mask, robot.load) / robot.speed for mask in range(1 << len(picks))]


def optimum(problem, cap):
    """The least travel with no robot later than `cap`, and the least makespan."""
    sets = range(1 << len(problem.picks))
    travel = soonest = [0.0] + [math.inf] * (len(sets) - 1)
    for robot in problem.robots:
        own = least_travel(problem, robot)
        finish = [
            robot.free_in + own[mask] + mask.bit_count() * problem.pick_time
            if mask or robot.load
            else 0.0
            for mask in sets
        ]
        own = [own[mask] if finish[mask] <= cap + 1e-9 else math.inf for mask in sets]
        travel = [min(own[part] + travel[mask & ~part] for part in subsets(mask)) for mask in sets]
        soonest = [
            min(max(finish[part], soonest[mask & ~part]) for part in subsets(mask)) for mask in sets
        ]
    return travel[-1], soonest[-1]
