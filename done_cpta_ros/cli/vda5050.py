"""`done-cpta vda5050`: the bridge to the site's VDA 5050 vehicles."""

from __future__ import annotations

import argparse
from importlib.util import find_spec
from pathlib import Path

from done_cpta_ros.errors import InputError
from done_cpta_ros.vda5050.broker import (
    NO_SECRETS,
    PASSWORD_VARIABLE,
    USERNAME_VARIABLE,
    read_broker,
)

_FILES = {
    "--password-file": f"holds the password; by default it is ${PASSWORD_VARIABLE}, if set",
    "--ca-file": "the authorities that may sign the broker's certificate; default: the system's",
    "--cert-file": "the bridge's own certificate, for a broker that asks for one",
    "--key-file": "that certificate's key, if it is in a file of its own",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE", help="the site file that the allocator runs")
    parser.add_argument(
        "--broker", metavar="URL", required=True, help="mqtt://HOST:PORT, or mqtts:// for TLS"
    )
    parser.add_argument(
        "--username", metavar="NAME", default="", help=f"default: ${USERNAME_VARIABLE}, if set"
    )
    # argparse would take this for --password-file, and the error would repeat the password.
    parser.add_argument("--password", help=argparse.SUPPRESS)
    for flag, text in _FILES.items():
        parser.add_argument(flag, metavar="FILE", default="", help=text)
    parser.add_argument(
        "--state",
        metavar="FOLDER",
        default="",
        help="for the vehicles' state files; default: $ROS_HOME/done_cpta_ros/<namespace>",
    )
    parser.epilog = "ROS arguments, such as a namespace, follow --ros-args."


def run(args: argparse.Namespace) -> int:
    from done_cpta_ros.formats.site import load_site

    if args.password is not None:
        raise InputError(f"there is no --password: {NO_SECRETS}")
    files = (args.password_file, args.ca_file, args.cert_file, args.key_file)
    broker = read_broker(args.broker, args.username, *files)
    site = load_site(args.site)
    if not any(robot.vda5050 for robot in site.robots.values()):
        raise InputError(f"{args.site}: no robot has the key vda5050, so there is no vehicle")
    if find_spec("paho") is None:
        raise InputError("the bridge needs paho-mqtt: install python3-paho-mqtt, or run rosdep")

    from done_cpta_ros.nodes.runtime import run_node
    from done_cpta_ros.nodes.vda5050.node import BridgeNode

    folder = Path(args.state).expanduser() if args.state else None
    return run_node(lambda: BridgeNode(site, broker, folder), args.ros_args)
