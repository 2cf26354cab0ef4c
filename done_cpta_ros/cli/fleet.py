"""`done-cpta fleet`: the simulated fleet."""

from __future__ import annotations

import argparse

from done_cpta_ros.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", help="the site file")
    parser.epilog = "ROS arguments follow --ros-args, as in: --ros-args -p failure_rate:=0.1"


def run(args: argparse.Namespace) -> int:
    from done_cpta_ros.formats.site import load_site
    from done_cpta_ros.nodes.runtime import run_node
    from done_cpta_ros.nodes.sim.fleet import FleetNode

    site = load_site(args.site)
    if not site.robots:
        raise InputError(f"{args.site}: the site lists no robots to simulate")
    return run_node(lambda: FleetNode(site), args.ros_args)
