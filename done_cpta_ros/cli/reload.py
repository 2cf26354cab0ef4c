"""`done-cpta reload`: has the running allocator read its site file again."""

from __future__ import annotations

import argparse
import sys

from done_cpta_ros.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--namespace", default="/", help="the allocator's ROS namespace")
    parser.add_argument(
        "--timeout", type=float, default=60.0, metavar="SECONDS", help="default: %(default)g"
    )
    parser.epilog = "Exit codes: 0 taken; 1 refused; 2 bad arguments; 3 no allocator answered."


def run(args: argparse.Namespace) -> int:
    if not args.timeout > 0:
        raise InputError(f"--timeout is {args.timeout:g}; it must be above zero")
    from done_cpta_ros.cli.order_actions import REFUSED, UNAVAILABLE, printable
    from done_cpta_ros.nodes.client.orders import order_client

    with order_client(args.namespace, args.ros_args) as client:
        client.patience = args.timeout
        try:
            answer = client.reload()
        except TimeoutError as error:
            print(f"done-cpta: {error}", file=sys.stderr)
            return UNAVAILABLE
    if not answer["accepted"]:
        print(f"done-cpta: nothing has changed: {printable(answer['reason'])}", file=sys.stderr)
        return REFUSED
    print(f"Reloaded: {printable(answer['reason'])}")
    return 0
