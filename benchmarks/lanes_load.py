"""The allocator's process with a large fleet on lanes, over real DDS on loopback.

python benchmarks/lanes_load.py [--robots 200] [--picks 1000] [--seconds 60]

`done-cpta fleet` drives every robot, and new orders keep the open picks at their number. The time
is from a progress report to the `moves` that answers it, as a third process hears the two.
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

import numpy as np
from load import cpu_seconds, megabytes, running, wait
from rclpy.serialization import deserialize_message

from done_cpta_ros.cli.children import stay_on_loopback
from done_cpta_ros.msg import MoveProgress, Moves
from done_cpta_ros.nodes import qos
from done_cpta_ros.studies.aisles import aisle_warehouse, write_warehouse

WATCHED = 40  # robots, as hearing all of them would make the listener the slowest part


class Stopwatch:
    """Of one robot."""

    def __init__(self, node, name, seconds):
        self._seconds = seconds
        self._reported = self._answered = 0
        self._since = None
        node.create_subscription(MoveProgress, f"{name}/move_progress", self._report, qos.SENSOR)
        node.create_subscription(Moves, f"{name}/moves", self._answer, qos.LATCHED, raw=True)

    def _report(self, message):
        if message.number > self._reported:
            self._reported = message.number
            if self._answered >= message.number:  # the answer was heard first
                self._seconds.append(0.0)
            elif self._since is None:
                self._since = message.number, time.monotonic()

    def _answer(self, data):
        now, moves = time.monotonic(), deserialize_message(data, Moves).moves
        self._answered = moves[0].number - 1 if moves else self._reported
        if self._since and self._answered >= self._since[0]:
            self._seconds.append(now - self._since[1])
            self._since = None


def measure(folder, args):
    write_warehouse(folder, aisle_warehouse(args.picks, args.robots))
    site = folder / "site.yaml"
    site.write_text(f"pick_time: 5\nlanes: auto\n{site.read_text()}")
    with running(site, folder, [], []) as (probe, pid, _):
        seconds = []
        for robot in probe.state.robots[:: max(args.robots // WATCHED, 1)]:
            Stopwatch(probe, robot.name, seconds)
        probe.send(args.picks + args.robots)
        probe.create_timer(0.02, lambda: probe.send(int(probe.open_picks() < args.picks)))
        wait(probe, lambda: False, 30)
        seconds.clear()
        started, cpu, sent = time.monotonic(), cpu_seconds(pid), probe.sent
        wait(probe, lambda: False, args.seconds)
        took, cpu = time.monotonic() - started, cpu_seconds(pid) - cpu
        median, p95, worst = np.percentile(1000 * np.array(seconds), [50, 95, 100])
        print(f"{args.robots} robots on lanes, {(probe.sent - sent) / took:.1f} picks a second")
        print(f"  allocator: {cpu / took:.2f} of a core, {megabytes(pid):.0f} MB")
        print(f"  {len(seconds)} reports to their answers:", end=" ")
        print(f"median {median:.0f} ms, p95 {p95:.0f} ms, worst {worst:.0f} ms")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--robots", type=int, default=200)
    parser.add_argument("--picks", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=60)
    args = parser.parse_args()
    stay_on_loopback()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["ROS_LOG_DIR"] = folder
        measure(Path(folder), args)


if __name__ == "__main__":
    main()
