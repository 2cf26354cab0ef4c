"""Starting a node, spinning it, and ending it cleanly on Ctrl-C."""

from __future__ import annotations

import argparse
import gc
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path
from urllib.parse import quote

import rclpy
from rclpy.executors import Executor, SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.model.site import Site
from done_cpta_ros.nodes import signals

_STOP_POLL = 0.1  # seconds
_YOUNG_OBJECTS = 50_000  # between collections; a plan makes thousands that die by themselves
_KILTED = 9  # rclpy's major version there


def clock_reading(node: Node) -> float:
    return float(node.get_clock().now().nanoseconds * 1e-9)


def state_path(node: Node, site: Site, suffix: str) -> Path:
    """Where a node keeps a file by default: apart for each namespace and site."""
    home = Path(os.environ.get("ROS_HOME") or "~/.ros").expanduser()
    folder = home / "done_cpta_ros" / node.get_namespace().strip("/")
    return folder / f"{quote(site.name, safe='')[:100]}.{suffix}"


def make_executor() -> Executor:
    """The default executor's cost per message grows with the number of subscriptions."""
    try:
        from rclpy.experimental import EventsExecutor
    except ImportError:
        return SingleThreadedExecutor()
    return EventsExecutor()


@contextmanager
def ros_context(ros_args: Sequence[str] = ()) -> Iterator[None]:
    """ROS stays up until the block ends, whatever signal comes, so last messages can go out."""
    try:
        rclpy.init(args=["done-cpta", *ros_args], signal_handler_options=SignalHandlerOptions.NO)
    except Exception as error:  # rclpy has a type for each kind of bad argument, in C++
        cause = " ".join(str(error).split())
        raise InputError(f"ROS cannot start with {' '.join(ros_args)!r}: {cause}") from None
    try:
        with _deep_queues():  # DDS starts with the first node
            yield
    finally:
        rclpy.try_shutdown()


@contextmanager
def _deep_queues() -> Iterator[None]:
    """Give Fast DDS the profile that makes `qos.BURST` true, unless the user has one."""
    names = ("FASTRTPS", "FASTDDS")
    variables = [f"{name}_DEFAULT_PROFILES_FILE" for name in names]
    files = [f"DEFAULT_{name}_PROFILES.xml" for name in names]
    if any(map(os.environ.get, variables)) or any(map(os.path.exists, files)):
        yield
        return
    variable = variables[0]
    with suppress(metadata.PackageNotFoundError):
        if int(metadata.version("rclpy").partition(".")[0]) >= _KILTED:
            variable = variables[1]  # the other still works, but is warned of
    os.environ[variable] = str(Path(__file__).with_name("fastdds.xml"))
    try:
        yield
    finally:
        del os.environ[variable]


def spin(node: Node, done: Callable[[], bool]) -> None:
    """Run the node's callbacks on this thread until `done()`."""
    executor = make_executor()
    executor.add_node(node)
    try:
        while not done():
            executor.spin_once(timeout_sec=_STOP_POLL)
    finally:
        executor.remove_node(node)
        executor.shutdown()


def run_node(make: Callable[[], Node], ros_args: Sequence[str] = ()) -> int:
    """Spin a node until SIGINT or SIGTERM. Its `destroy_node` may still publish.

    A node that moves a robot has a `halt`, for the case that it has to be cut off.
    """
    with signals.watching(), ros_context(ros_args):
        node = make()
        stop = signals.stop_on_signals(getattr(node, "halt", None))
        try:
            # Numba and rclpy leave so many objects that a full collection would stall the node.
            gc.collect()
            gc.freeze()
            gc.set_threshold(_YOUNG_OBJECTS)
            spin(node, stop.is_set)
        finally:
            node.destroy_node()
    signals.leave_threads_behind()
    return 0


def site_node_main(name: str, make: Callable[[Site], Node], argv: Sequence[str] | None) -> int:
    """The whole of an executable that takes `SITE [--ros-args ...]`."""
    words = list(sys.argv[1:] if argv is None else argv)
    split = words.index("--ros-args") if "--ros-args" in words else len(words)
    parser = argparse.ArgumentParser(prog=name, epilog="ROS arguments follow --ros-args.")
    parser.add_argument("site", help="the site file")
    try:
        with signals.watching():
            site = load_site(parser.parse_args(words[:split]).site)
            return run_node(lambda: make(site), words[split:])
    except InputError as error:
        print(f"{name}: {error}", file=sys.stderr)
        return 2
