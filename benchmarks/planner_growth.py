"""How much longer ten times the picks take, with 300 robots. Times are CPU seconds.

Usage: python benchmarks/planner_growth.py DATA
"""

from __future__ import annotations

import sys
import time
from pathlib import Path

from done_cpta_ros import Problem, read_instance, solve
from done_cpta_ros.planning.solve import warm_up
from done_cpta_ros.studies.families import adapt, random_base

SIZES = (2_000, 20_000)


def seconds(problem: Problem) -> float:
    """The best of three runs."""
    times = []
    for _ in range(3):
        started = time.process_time()
        solve(problem)
        times.append(time.process_time() - started)
    return min(times)


def main(data: Path) -> None:
    warm_up()
    for name, make in (
        ("SMT", lambda picks: adapt(random_base(picks, 300), "SMT")),
        ("skewed", lambda picks: read_instance(data / "skewed" / f"skewed-{picks}.vrp")),
    ):
        small, large = (seconds(make(picks)) for picks in SIZES)
        print(f"{name}: {small:.3f} s, then {large:.2f} s: {large / small:.0f} times as long")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
