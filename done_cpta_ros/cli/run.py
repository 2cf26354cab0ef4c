"""`done-cpta run`: the allocator node."""

from __future__ import annotations

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", help="the site file")
    parser.add_argument(
        "--journal",
        metavar="FILE",
        default="",
        help="default: $ROS_HOME/done_cpta_ros/<namespace>/<site name>.sqlite",
    )
    parser.epilog = "ROS arguments, such as parameters and a namespace, follow --ros-args."


def run(args: argparse.Namespace) -> int:
    from done_cpta_ros.formats.site import load_site
    from done_cpta_ros.nodes.allocator.node import AllocatorNode
    from done_cpta_ros.nodes.runtime import run_node

    site = load_site(args.site)
    journal = Path(args.journal).expanduser() if args.journal else None
    return run_node(lambda: AllocatorNode(site, journal), args.ros_args)
