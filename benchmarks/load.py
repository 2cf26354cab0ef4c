"""The allocator's process under load, over real DDS on loopback.

python benchmarks/load.py steady [--robots 200] [--picks 1000] [--seconds 60]
python benchmarks/load.py shift [--seconds 300]

steady: `done-cpta fleet` drives every robot with odometry at 10 Hz, and new one-pick orders keep
the open picks at their number. Then 5,000 orders go out on the topic at once.
shift: the demo site at 40 times real speed, for the allocator's memory over a long shift.
"""

import argparse
import contextlib
import os
import re
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from rclpy.node import Node

from done_cpta_ros.cli.children import Children, stay_on_loopback
from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.msg import FleetState, Order, Route
from done_cpta_ros.nodes import convert, qos, runtime
from done_cpta_ros.sim.orders import OrderStream
from done_cpta_ros.studies.aisles import aisle_warehouse, write_warehouse

BURST = 5000
NAMESPACE = f"/load_{os.getpid()}"
ROS_ARGS = ["--ros-args", "-r", f"__ns:={NAMESPACE}", "-r", f"/clock:={NAMESPACE}/clock"]


class Probe(Node):
    """Sends orders, and notes when each first shows in a route."""

    def __init__(self, site):
        super().__init__("probe")
        self.state = None
        self.sent = 0
        self.sent_at = {}
        self.latencies = []
        self._stream = OrderStream(site, prefix="load")
        self._orders = self.create_publisher(Order, "orders", qos.BURST)
        self.create_subscription(FleetState, "fleet_state", self._on_state, qos.LATEST)
        for name in site.robots:
            self.create_subscription(Route, f"{name}/route", self._on_route, qos.LATCHED, raw=True)

    def send(self, count, timed=False):
        orders = [self._stream.next_order() for _ in range(count)]
        messages = [convert.order_msg(replace(one, picks=one.picks[:1])) for one in orders]
        for message in messages:
            if timed:
                self.sent_at[message.id.encode()] = time.monotonic()
            self._orders.publish(message)
        self.sent += count

    def fleet_is_up(self):
        robots = self.state.robots if self.state else []
        heard = robots and all(robot.state not in ("no_pose", "offline") for robot in robots)
        return heard and self._orders.get_subscription_count()

    def open_picks(self):
        return self.state.open_picks + self.sent - self.state.accepted

    def _on_state(self, state):
        self.state = state

    def _on_route(self, data):
        for order in re.findall(rb"load-\d+", data):
            if (sent_at := self.sent_at.pop(order, None)) is not None:
                self.latencies.append(time.monotonic() - sent_at)


def cpu_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def megabytes(pid):
    return int(re.search(r"RssAnon:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def wait(probe, condition, seconds):
    """Spin until the condition holds or the time is up, and return whether it holds."""
    end = time.monotonic() + seconds
    runtime.spin(probe, lambda: condition() or time.monotonic() > end)
    return bool(condition())


@contextlib.contextmanager
def running(site, folder, allocator_args, fleet_args):
    children = Children(folder)
    try:
        journal = f"--journal={folder}/journal.sqlite"
        pid = children.start(
            "allocator", "done_cpta_ros", ["run", str(site), journal, *ROS_ARGS, *allocator_args]
        )
        children.start("fleet", "done_cpta_ros", ["fleet", str(site), *ROS_ARGS, *fleet_args])
        with runtime.ros_context(ROS_ARGS):
            probe = Probe(load_site(site))
            if not wait(probe, probe.fleet_is_up, 300):
                raise SystemExit(f"the fleet did not come up:\n{children.log('allocator')}")
            yield probe, pid, children
    finally:
        children.stop()


def steady(folder, args):
    write_warehouse(folder, aisle_warehouse(args.picks, args.robots))
    site = folder / "site.yaml"
    text = site.read_text()
    if not args.map:
        text = text.replace("travel: map.yaml", "travel: manhattan")
    site.write_text(f"pick_time: 5\n{text}")

    with running(site, folder, args.ros_args, []) as (probe, pid, children):
        timed = False
        levels = []

        def top_up():
            levels.append(probe.open_picks())
            probe.send(int(levels[-1] < args.picks), timed)

        probe.send(args.picks + args.robots)
        timer = probe.create_timer(0.02, top_up)
        wait(probe, lambda: False, 20)
        timed, started, cpu = True, time.monotonic(), cpu_seconds(pid)
        first, said = probe.state, len(children.log("allocator"))
        levels.clear()
        wait(probe, lambda: False, args.seconds)
        seconds, cpu = time.monotonic() - started, cpu_seconds(pid) - cpu
        timer.cancel()
        wait(probe, lambda: not probe.sent_at, 10)
        latencies = 1000 * np.array(probe.latencies + [1e3] * len(probe.sent_at))
        median, p95, worst = np.percentile(latencies, [50, 95, 100])
        print(f"{args.robots} robots at 10 Hz, {np.mean(levels):.0f} open picks, {seconds:.0f} s")
        print(f"  {len(latencies) / seconds:.1f} orders and", end=" ")
        print(f"{(probe.state.plans - first.plans) / seconds:.1f} plans a second")
        print(f"  allocator: {cpu / seconds:.2f} of a core, {megabytes(pid):.0f} MB")
        print(f"  order to route: median {median:.0f} ms, p95 {p95:.0f} ms, worst {worst:.0f} ms")
        print(f"  robots taken for offline: {children.log('allocator')[said:].count('offline')}")

        started = time.monotonic()
        probe.send(BURST)
        wait(probe, lambda: probe.state.accepted == probe.sent, 60)
        dropped = probe.sent - probe.state.accepted
        print(f"burst of {BURST}: {dropped} dropped, on disk in {time.monotonic() - started:.1f} s")


def shift(folder, args):
    fleet = ["-p", "time_factor:=40", "-p", "publish_clock:=true"]
    allocator = ["-p", "use_sim_time:=true", "-p", "robot_timeout:=60", *args.ros_args]
    with running(config_path("aisle_demo.yaml"), folder, allocator, fleet) as (probe, pid, _):
        probe.create_timer(0.05, lambda: probe.send(max(40 - probe.open_picks(), 0)))
        sizes = []
        for _ in range(6):
            wait(probe, lambda: False, args.seconds / 6)
            sizes.append(megabytes(pid))
            hours = convert.seconds(probe.state.header.stamp) / 3600
            print(f"{hours:4.1f} h {probe.state.delivered:7} delivered {sizes[-1]:7.1f} MB")
        print(f"memory at the end, over that after a third: {sizes[-1] / sizes[1]:.3f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=["steady", "shift"])
    parser.add_argument("--robots", type=int, default=200)
    parser.add_argument("--picks", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--map", action="store_true", help="travel on the map, not Manhattan")
    parser.add_argument("--ros-args", nargs=argparse.REMAINDER, default=[], help="the allocator's")
    args = parser.parse_args()
    stay_on_loopback()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["ROS_LOG_DIR"] = folder
        {"steady": steady, "shift": shift}[args.part](Path(folder), args)


if __name__ == "__main__":
    main()
