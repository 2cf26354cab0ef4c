"""How long fleets take over a file of orders as points and as bodies, and how fast that simulates.

python benchmarks/shifts.py DATA [--only narrow30] [--seeds 4] [--lanes]

Exits with 1 if an order was not delivered, or if robots touched.
"""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

from done_cpta_ros.dispatch.replanning import warm_up
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.formats.orders import read_timed_orders
from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.sim.bodies import Bodies
from done_cpta_ros.sim.fleet import Fleet
from done_cpta_ros.sim.policies import make_policy
from done_cpta_ros.sim.shift import run_shift
from done_cpta_ros.sim.summary import summarise

HALLS = ("demo", "narrow16", "narrow30", "wide30")


def hall(data, name, lanes):
    """The site, and its orders with their times."""
    folder = data / "halls"
    if name == "demo":
        site = load_site(config_path("aisle_demo.yaml"))
    else:
        with tempfile.TemporaryDirectory() as copy:
            for file in (folder / name).iterdir():
                more = b"\nlanes: auto\n" * (file.name == "site.yaml")
                (Path(copy) / file.name).write_bytes(file.read_bytes() + more)
            site = load_site(Path(copy) / "site.yaml")
    site = site if lanes else site.without_lanes()
    orders = folder / ("aisle_demo_orders.csv" if name == "demo" else f"{name}/orders.csv")
    return site, read_timed_orders(orders, site)


def replay(site, orders, motion, seed):
    """The shift's figures, and its simulated seconds for each second of processor time."""
    settings = Settings()
    warm_up(site, settings, print)
    fleet, policy = motion(site, seed), make_policy("refined", settings, seed, 300)
    started = time.process_time()
    shift = run_shift(site, policy, orders, settings=settings, fleet=fleet)
    return summarise(shift), shift.seconds / (time.process_time() - started)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", choices=HALLS)
    parser.add_argument("--seeds", type=int, default=4, help="of the refinement; gives the mean")
    parser.add_argument("--lanes", action="store_true", help="bodies drive on `lanes: auto`")
    args = parser.parse_args()
    sound = True
    print(
        "site       robots  orders  points (s)  bodies (s)  least  most  lost to traffic  contacts"
        "  undone  speed"
    )
    for name in [args.only] if args.only else HALLS:
        site, orders = hall(args.data, name, args.lanes)
        points = [
            replay(site.without_lanes(), orders, Fleet, seed)[0] for seed in range(args.seeds)
        ]
        runs = [replay(site, orders, Bodies, seed) for seed in range(args.seeds)]
        bodies = [summary for summary, _ in runs]
        contacts = sum(summary.contacts for summary in bodies)
        undone = sum(len(orders) - one.delivered for one in points + bodies)
        sound &= not (contacts or undone)
        times = [one.makespan for one in bodies]
        print(
            f"{name:10} {len(site.robots):6} {len(orders):7}"
            f" {statistics.mean(one.makespan for one in points):11.0f}"
            f" {statistics.mean(times):11.0f} {min(times):6.0f} {max(times):5.0f}"
            f" {statistics.mean(one.traffic_share for one in bodies):16.0%} {contacts:9}"
            f" {undone:7} {statistics.mean(speed for _, speed in runs):5.0f}x",
            flush=True,
        )
    return int(not sound)


if __name__ == "__main__":
    sys.exit(main())
