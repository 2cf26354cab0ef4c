"""How near an order's wait comes to its first forecast, with bodies under a steady stream.

python benchmarks/forecasts.py DATA [--only demo] [--rate 40] [--no-learning] [--lanes]
"""

import argparse
import itertools
from pathlib import Path

import numpy as np
from shifts import HALLS, hall

from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.sim.bodies import Bodies
from done_cpta_ros.sim.orders import OrderStream
from done_cpta_ros.sim.policies import make_policy
from done_cpta_ros.sim.shift import run_shift

LEARNING = 30  # the first orders, which are left out


def ratios(site, orders, per_hour, settings, seed):
    """Each order's wait over its first forecast."""
    stream = OrderStream(site, seed)
    times = itertools.accumulate(stream.gap(per_hour / 3600) for _ in orders)
    policy = make_policy("refined", settings, seed, 300)
    arrivals = zip(times, orders, strict=True)
    shift = run_shift(site, policy, arrivals, settings=settings, fleet=Bodies(site, seed))
    return np.array(
        [
            (one.finished_at - one.accepted_at) / (one.forecast_at - one.accepted_at)
            for one in shift.outcomes[LEARNING:]
        ]
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", choices=HALLS)
    parser.add_argument("--orders", type=int, default=130)
    parser.add_argument("--rate", type=float, default=40, help="orders an hour for each robot")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-learning", action="store_true")
    parser.add_argument("--lanes", action="store_true")
    args = parser.parse_args()
    print("site       wait / forecast: median   p90   error: median   p90")
    for name in [args.only] if args.only else HALLS:
        site, timed = hall(args.data, name, args.lanes)
        orders = [order for _, order in timed[: args.orders]]
        settings = Settings(learn=not args.no_learning)
        found = ratios(site, orders, args.rate * len(site.robots), settings, args.seed)
        (median, p90), errors = (np.percentile(one, [50, 90]) for one in (found, abs(found - 1)))
        print(f"{name:10} {median:23.2f} {p90:5.2f} {errors[0]:15.0%} {errors[1]:5.0%}", flush=True)


if __name__ == "__main__":
    main()
