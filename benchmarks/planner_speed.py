"""Planning time on the paper's instances, against NumPy, and the command's time to answer.

Usage: python benchmarks/planner_speed.py DATA
"""

from __future__ import annotations

import gc
import math
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from numpy_transcription import plan_cost

from done_cpta_ros import read_instance, solve


def timed(call: Callable[[Any], Any], inputs: Sequence[Any], repeats: int) -> tuple[float, list]:
    """The best of several runs over all inputs, and the results."""
    best = math.inf
    for _ in range(repeats):
        started = time.perf_counter()
        results = [call(item) for item in inputs]
        best = min(best, time.perf_counter() - started)
    return best, results


def command(words: list[str]) -> None:
    subprocess.run([sys.executable, "-m", "done_cpta_ros", *words], check=True, capture_output=True)


def main(data: Path) -> None:
    seconds = {}
    for family in ("SMT", "WMT", "RMT", "XMT"):
        problems = [read_instance(path) for path in sorted(data.rglob(f"{family}-*.vrp"))]
        solve(problems[0])
        gc.freeze()  # a program that plans one file does not hold a hundred
        seconds[family], costs = timed(lambda problem: solve(problem).cost, problems, 3)
        share = seconds[family] / seconds["SMT"]
        print(f"{family}: {len(problems)} files in {seconds[family]:.3f} s, {share:.2f} times SMT")
        if family == "SMT":
            slow, same = timed(plan_cost, problems, 2)
            agree = sum(map(math.isclose, costs, same))
            print(f"  NumPy: {slow:.2f} s, {slow / seconds[family]:.1f} times as long")
            print(f"  the same cost on {agree} files")

    small = str(next(data.rglob("SMT-t101-*.vrp")))
    for words in (["plan", small], ["plan", "--help"]):
        print(f"done-cpta plan {Path(words[1]).name}: {timed(command, [words], 3)[0]:.2f} s")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
