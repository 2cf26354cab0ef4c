"""`done-cpta demo`: the allocator, a simulated fleet, orders and the dashboard, as processes."""

from __future__ import annotations

import argparse
import os
import socket
import tempfile
from pathlib import Path
from typing import NamedTuple

from done_cpta_ros.cli.children import Children, stay_on_loopback
from done_cpta_ros.errors import InputError
from done_cpta_ros.nodes import signals

_USUAL_PORT = 8080


class _Show(NamedTuple):
    site: str
    time_factor: float
    rate: float  # orders a simulated second


_ROS_ROBOTS = _Show("aisle_demo.yaml", 5.0, 0.4)
_VEHICLES = _Show("vda5050_demo.yaml", 1.0, 0.2)  # vehicles keep wall time


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-browser", action="store_true", help="do not open the dashboard")
    parser.add_argument(
        "--port", type=int, metavar="N", help="the dashboard's (default: 8080, or else a free one)"
    )
    parser.add_argument("--endless", action="store_true", help="send orders until Ctrl-C")
    parser.add_argument(
        "--orders", type=int, default=60, metavar="N", help="how many to send (default: 60)"
    )
    parser.add_argument(
        "--vda5050",
        action="store_true",
        help="with simulated VDA 5050 vehicles, the bridge and a local broker; needs mosquitto",
    )


def run(args: argparse.Namespace) -> int:
    if args.orders < 1:
        raise InputError(f"--orders is {args.orders}; it must be 1 or more")
    if args.port is not None and not 0 <= args.port < 2**16:
        raise InputError(f"--port is {args.port}; it must be from 0 to 65535")
    stay_on_loopback()
    from done_cpta_ros.cli import demo_progress
    from done_cpta_ros.dispatch.replanning import warm_up
    from done_cpta_ros.dispatch.settings import Settings
    from done_cpta_ros.formats.resources import config_path
    from done_cpta_ros.formats.site import load_site

    show = _VEHICLES if args.vda5050 else _ROS_ROBOTS
    site = load_site(config_path(show.site))
    warm_up(site, Settings(), lambda text: print(text, flush=True))
    # A namespace and a clock of its own keep the demo apart from real robots on this machine.
    namespace = f"/demo_{os.getpid()}"
    ros_args = ["--ros-args", "-r", f"__ns:={namespace}", "-r", f"/clock:={namespace}/clock"]
    count = 0 if args.endless else args.orders
    print(
        f"{len(site.robots)} robots and {len(site.stations)} stations, at {show.time_factor:g} "
        f"times real speed, in the ROS namespace {namespace}",
        flush=True,
    )
    signals.stop_on_signals(patient=True)  # from here on there is something to clear away
    with tempfile.TemporaryDirectory(prefix="done_cpta_demo_") as folder:
        os.environ["ROS_LOG_DIR"] = folder
        children = Children(Path(folder))
        try:
            path = str(config_path(show.site))
            if args.vda5050:
                _start_vehicles(children, path, folder, ros_args)
            _start(children, show, path, folder, ros_args, count, args.port)
            return demo_progress.follow(children, ros_args, count, not args.no_browser)
        finally:
            children.stop()


def _start(
    children: Children,
    show: _Show,
    site: str,
    folder: str,
    ros_args: list[str],
    count: int,
    port: int | None,
) -> None:
    def parameters(**values: object) -> list[str]:
        pairs = (f"{name}:={str(value).lower()}" for name, value in values.items())
        return [*ros_args, *(word for pair in pairs for word in ("-p", pair))]

    journal = f"--journal={folder}/journal.sqlite"
    web_port = f"--port={_default_port() if port is None else port}"
    clock = parameters(time_factor=show.time_factor, publish_clock=True)
    stream = parameters(use_sim_time=True, count=count, rate=show.rate)
    command = "done_cpta_ros"
    children.start("allocator", command, ["run", site, journal, *parameters(use_sim_time=True)])
    children.start("fleet", command, ["fleet", site, *clock])
    children.start("orders", "done_cpta_ros.nodes.sim.orders", [site, *stream])
    children.start("web", command, ["web", site, web_port, *ros_args])


def _start_vehicles(children: Children, site: str, folder: str, ros_args: list[str]) -> None:
    from done_cpta_ros.vda5050 import broker, local_broker

    for secret in (broker.USERNAME_VARIABLE, broker.PASSWORD_VARIABLE):  # of another broker
        os.environ.pop(secret, None)
    port = local_broker.free_port()
    children.run("broker", local_broker.command(Path(folder), port))
    address = f"mqtt://127.0.0.1:{port}"
    print(f"Broker: {address}", flush=True)
    children.start("vehicles", "done_cpta_ros.vda5050.virtual_fleet", [site, str(port)])
    bridge = ["vda5050", site, f"--broker={address}", f"--state={folder}", *ros_args]
    children.start("bridge", "done_cpta_ros", bridge)


def _default_port() -> int:
    try:
        socket.create_server(("127.0.0.1", _USUAL_PORT)).close()
    except OSError:
        return 0
    return _USUAL_PORT
