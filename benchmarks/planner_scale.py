"""How planning time and peak memory grow. Each size runs in a process of its own.

Usage: python benchmarks/planner_scale.py
"""

from __future__ import annotations

import multiprocessing
import resource

SIZES = (
    ("SMT", 1_000, 50),
    ("SMT", 2_000, 200),
    ("SMT", 10_000, 500),
    ("SMT", 30_000, 1_000),
    ("SMT", 100_000, 1_000),
    ("XMT", 10_000, 500),
)


def measure(family: str, picks: int, robots: int) -> None:
    from done_cpta_ros import check_plan, solve
    from done_cpta_ros.studies.families import adapt, random_base

    problem = adapt(random_base(picks, robots), family)
    plan = solve(problem)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    faults = len(check_plan(problem, plan))
    print(f"{family:6} {picks:7} {robots:7} {plan.seconds:9.3f} {peak:9.0f} {faults:7}", flush=True)


if __name__ == "__main__":
    print("family   picks  robots   seconds  peak MiB  faults", flush=True)
    for size in SIZES:
        process = multiprocessing.get_context("spawn").Process(target=measure, args=size)
        process.start()
        process.join()
