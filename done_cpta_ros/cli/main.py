"""Picks the subcommand, and turns bad input into one line and exit 2."""

from __future__ import annotations

import argparse
import contextlib
import importlib
import io
import os
import sys
from collections.abc import Sequence

from done_cpta_ros.errors import InputError
from done_cpta_ros.nodes import signals

# Each is a module of this package with `add_arguments(parser)` and `run(args) -> int`. Only the
# chosen one is imported, so that `--help` needs neither NumPy nor ROS.
COMMANDS = {
    "demo": "run the allocator, a simulated fleet and an order stream",
    "run": "run the allocator node",
    "fleet": "run the simulated fleet",
    "follow": "run the route follower of one robot",
    "vda5050": "run the bridge to the site's VDA 5050 vehicles",
    "web": "serve the dashboard and the HTTP API",
    "order": "submit, cancel, list and wait for orders",
    "check": "say all that is wrong with a site, and draw it, without ROS",
    "reload": "have the running allocator read its site file again",
    "plan": "make one plan from files, without ROS",
    "simulate": "run a whole shift on a virtual clock, without ROS",
    "generate": "make instances and warehouses",
    "bench": "compare algorithms over a folder of instances",
}
_NODES = ("demo", "run", "fleet", "follow", "web", "vda5050")


def main(argv: Sequence[str] | None = None) -> int:
    """Run `done-cpta`. Whatever follows `--ros-args` reaches the subcommand as `args.ros_args`."""
    words = list(sys.argv[1:] if argv is None else argv)
    split = words.index("--ros-args") if "--ros-args" in words else len(words)
    parser = argparse.ArgumentParser(
        prog="done-cpta", description="Task allocation for warehouse robot fleets."
    )
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    try:
        for name, summary in COMMANDS.items():
            subparser = subparsers.add_parser(name, help=summary, description=summary)
            if words[:1] == [name]:
                command = importlib.import_module(f"done_cpta_ros.cli.{name}")
                command.add_arguments(subparser)
                subparser.set_defaults(run=command.run, ros_args=words[split:])
        args = parser.parse_args(words[:split])
        if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit the locale
            sys.stdout.reconfigure(errors="backslashreplace")
        with signals.watching() if args.command in _NODES else contextlib.nullcontext():
            status = int(args.run(args))
        sys.stdout.flush()
        return status
    except InputError as error:
        print(f"done-cpta: {error}", file=sys.stderr)
        return 2
    except ModuleNotFoundError as error:
        if not _is_part_of_ros(error.name or ""):
            raise
        print(
            f"done-cpta: `{words[0]}` needs ROS 2, but {error.name} is missing. Source a workspace "
            "in which colcon has built done_cpta_ros, or pip-install it on x86-64 Linux, where "
            "ROS has wheels. check, plan, simulate, generate and bench work without ROS.",
            file=sys.stderr,
        )
        return 2
    except BrokenPipeError:  # as after `| head`; Python would complain again of its last flush
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130


def _is_part_of_ros(module: str) -> bool:
    package = module.partition(".")[0]
    generated = module in ("done_cpta_ros.msg", "done_cpta_ros.srv", "done_cpta_ros.action")
    return generated or package == "rclpy" or package.endswith(("_msgs", "_srvs", "_interfaces"))
