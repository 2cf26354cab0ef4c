"""`done-cpta follow`: the route follower of one robot."""

from __future__ import annotations

import argparse
import difflib
import functools
from pathlib import Path

from done_cpta_ros.errors import InputError

_CONFIRMED = {"none": (), "picks": ("pick",), "all": ("pick", "deliver")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", help="the site file")
    parser.add_argument("--robot", metavar="NAME", required=True, help="a robot of the site file")
    parser.add_argument(
        "--driver",
        choices=("cmd_vel", "nav2"),
        default="cmd_vel",
        help="drive by velocity commands (the default), or send goals to Nav2",
    )
    parser.add_argument(
        "--confirm",
        choices=_CONFIRMED,
        default="none",
        help="stops that wait for NAME/confirm in place of the handling time: "
        "none (the default), picks, or all picks and deliveries",
    )
    parser.add_argument(
        "--state",
        metavar="FILE",
        default="",
        help="default: $ROS_HOME/done_cpta_ros/<namespace>/<site name>.<robot>.json",
    )
    parser.epilog = "ROS arguments, such as parameters and a namespace, follow --ros-args."


def run(args: argparse.Namespace) -> int:
    from done_cpta_ros.formats.robot_site import load_robot_site
    from done_cpta_ros.nodes.follower.node import FollowerNode, SiteChanged
    from done_cpta_ros.nodes.runtime import run_node

    site = load_robot_site(args.site, args.robot, args.driver)
    if args.robot not in site.robots:
        close = difflib.get_close_matches(args.robot, site.robots, n=1)
        hint = f"did you mean {close[0]!r}?" if close else "add it under robots"
        raise InputError(f"{args.site}: there is no robot {args.robot!r}; {hint}")
    state = Path(args.state).expanduser() if args.state else None
    while args.robot in site.robots:
        make = functools.partial(
            FollowerNode, site, args.robot, args.driver, _CONFIRMED[args.confirm], state
        )
        try:
            return run_node(make, args.ros_args)
        except SiteChanged as changed:
            site = changed.site
    print(f"robot {args.robot} has left the site file, so its follower ends")
    return 0
