"""What the demo shows while it runs, and its verdict."""

from __future__ import annotations

import os
import re
import sys
import threading
import time
import webbrowser
from collections.abc import Sequence

from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from done_cpta_ros.cli.children import Children
from done_cpta_ros.nodes import runtime, signals
from done_cpta_ros.nodes.client.watcher import WatcherNode

_PATIENCE = 120.0  # seconds without any order ending
_LINE_PERIOD = 5.0  # seconds between lines, where the output is no terminal


def follow(children: Children, ros_args: Sequence[str], count: int, browser: bool) -> int:
    """Show progress until `count` orders have ended (0: until Ctrl-C). Return the exit code."""
    stop = signals.stop_on_signals(patient=True)
    columns = (BarColumn(), TextColumn("{task.description}"), TimeElapsedColumn())
    with runtime.ros_context(ros_args):
        watcher = WatcherNode()
        with Progress(*columns, disable=not sys.stdout.isatty()) as bar:
            display = _Display(children, watcher, bar, count, browser)
            runtime.spin(watcher, lambda: stop.is_set() or display.is_over())
        watcher.destroy_node()

    if name := children.ended():
        print(f"The {name} process ended early:\n{children.log(name)}", file=sys.stderr)
        return 1
    if (state := watcher.state) is not None:
        print(
            f"Delivered {state.delivered} of {count or state.accepted} orders with "
            f"{state.plans} plans. Simulated wait: mean {state.mean_wait:.0f} s, "
            f"95th percentile {state.p95_wait:.0f} s."
        )
        if count and state.delivered >= count:
            return 0
    if stop.is_set():
        return 130 if count else 0
    print(f"Not every order was delivered:\n{children.log('allocator')}", file=sys.stderr)
    return 1


class _Display:
    """A bar on a terminal, and a line now and then elsewhere."""

    def __init__(
        self, children: Children, watcher: WatcherNode, bar: Progress, count: int, browser: bool
    ) -> None:
        self._children = children
        self._watcher = watcher
        self._bar = bar
        self._task = bar.add_task("starting", total=count or None)
        self._count = count
        self._browser = browser
        self._address = ""
        self._ended = 0
        self._ended_at = self._printed_at = time.monotonic()

    def is_over(self) -> bool:
        now = time.monotonic()
        self._offer_dashboard()
        if (state := self._watcher.state) is not None:
            ended = state.delivered + state.cancelled + state.failed
            if ended != self._ended:
                self._ended, self._ended_at = ended, now
            working = sum(robot.state == robot.WORKING for robot in state.robots)
            text = (
                f"{state.delivered} delivered, {state.open_orders} open, {working} robots at work"
            )
            self._bar.update(self._task, completed=ended, description=text)
            if self._bar.disable and now - self._printed_at >= _LINE_PERIOD:
                self._printed_at = now
                print(text, flush=True)
            if 0 < self._count <= ended and not state.open_orders:
                return True
        stuck = self._count > 0 and now - self._ended_at > _PATIENCE
        return stuck or bool(self._children.ended())

    def _offer_dashboard(self) -> None:
        if self._address:
            return
        if found := re.search(r"^Dashboard: (\S+)\n", self._children.log("web"), re.MULTILINE):
            self._address = found[1]
            print(f"Dashboard: {self._address}", flush=True)
            # Without a display, `webbrowser` would start a text browser in this terminal.
            display = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
            if self._browser and display:
                threading.Thread(target=webbrowser.open, args=[self._address], daemon=True).start()
