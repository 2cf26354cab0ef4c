"""Waiting at the docks of a site whose central station is the nearest for most picks.

Usage: python benchmarks/dock_balance.py
"""

from __future__ import annotations

import dataclasses
import random
from statistics import fmean

from done_cpta_ros import Pick, Plan, Problem, Robot, Station, check_plan, solve
from done_cpta_ros.planning.arrays import to_arrays
from done_cpta_ros.planning.timeline import timed_routes, visits_of

SEEDS = range(20)


def tempting_site(seed: int, order_size: int) -> Problem:
    """300 picks on 40 by 40 m; one station in their midst, and two 10 m beyond their edge."""
    rng = random.Random(seed)

    def place() -> tuple[float, float]:
        return rng.uniform(-20, 20), rng.uniform(-20, 20)

    return Problem(
        [Pick(f"p{n}", *place(), rng.uniform(2, 12), f"o{n // order_size}") for n in range(300)],
        [Robot(f"r{n}", 40, 1.5, *place()) for n in range(12)],
        [Station(f"s{x}", x, 0, unload_time=20, docks=1) for x in (0, -30, 30)],
        pick_time=3,
    )


def blind_plan(problem: Problem) -> Plan:
    """Routes that are made as if no queue could form, and then meet the real docks."""
    stations = [Station(station.id, station.x, station.y) for station in problem.stations]
    plan = solve(dataclasses.replace(problem, stations=stations))
    return Plan("blind", timed_routes(problem, to_arrays(problem), visits_of(problem, plan)))


def main() -> None:
    print("picks an order  queues    wait a delivery   travel  makespan")
    for order_size in (1, 4):
        problems = [tempting_site(seed, order_size) for seed in SEEDS]
        for name, planner in (("ignored", blind_plan), ("counted", solve)):
            plans = [planner(problem) for problem in problems]
            assert not any(map(check_plan, problems, plans))
            waits = sum(stop.wait for plan in plans for r in plan.routes for stop in r.stops)
            wait = waits / sum(plan.station_visits for plan in plans)
            cost, makespan = fmean(p.cost for p in plans), fmean(p.makespan for p in plans)
            print(f"{order_size:14}  {name}  {wait:15.1f} s {cost:6.0f} s {makespan:7.0f} s")


if __name__ == "__main__":
    main()
