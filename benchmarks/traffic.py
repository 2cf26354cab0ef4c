"""Whether followers touch or jam, over many seeds of four scenes. Exits with 1 if any did.

python benchmarks/traffic.py [--seeds 30]
"""

import argparse
import statistics
import sys
from pathlib import Path

from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.formats.site import load_site

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support.traffic import dead_end, head_on, one_station, shift


def demo_site(seed):
    return shift(load_site(config_path("aisle_demo.yaml")).without_lanes(), seed, trips=2)


def main():
    scenes = {scene.__name__: scene for scene in (head_on, dead_end, one_station, demo_site)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=30)
    parser.add_argument("--only", choices=scenes)
    args = parser.parse_args()
    failures = 0
    for name in [args.only] if args.only else scenes:
        times, stops = [], 0
        for seed in range(args.seeds):
            floor = scenes[name](seed)
            try:
                floor.run(600)
                assert not floor.warnings, floor.warnings[0]
                times.append(floor.now)
            except AssertionError as error:
                failures += 1
                print(f"{name}, seed {seed}: {error}")
            stops += floor.done
        print(
            f"{name}: {len(times)} of {args.seeds} clean, {stops} stops; simulated seconds: "
            f"median {statistics.median(times or [0]):.0f}, longest {max(times, default=0):.0f}",
            flush=True,
        )
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
