"""What the launch files share. Each starts the allocator and takes its arguments."""

from __future__ import annotations

import atexit
import contextlib
import shutil
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ament_index_python import get_packages_with_prefixes
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, SetLaunchConfiguration, Shutdown
from launch_ros.actions import Node

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.numbers import parse_number
from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.model.site import Site

Argument = tuple[str, str, str]  # name, default and description
Actions = Callable[[LaunchContext], Iterable[Action]]

_ALLOCATOR_ARGUMENTS = [
    ("site", str(config_path("aisle_demo.yaml")), "The site file"),
    ("namespace", "", "The ROS namespace of this zone"),
    ("use_sim_time", "false", "Follow /clock"),
    ("journal", "", "The journal file; empty for the default one under $ROS_HOME"),
    ("params_file", "", "A ROS parameter file"),
    ("web", "false", "Also serve the dashboard and the HTTP API"),
    ("port", "8080", "The dashboard's port"),
]


def description(
    arguments: Sequence[Argument] = (),
    settings: Actions = lambda _: (),
    nodes: Actions = lambda _: (),
) -> LaunchDescription:
    """The allocator and the `nodes`, after the `settings`. `arguments` may replace its own."""
    declarations = {
        name: DeclareLaunchArgument(name, default_value=default, description=text)
        for name, default, text in (*_ALLOCATOR_ARGUMENTS, *arguments)
    }
    # All are made before any starts: an error in between would end the launch and leave the
    # earlier processes running, the allocator with the lock on its journal.
    start = OpaqueFunction(function=lambda context: [*_allocator(context), *nodes(context)])
    prepare = OpaqueFunction(function=lambda context: list(settings(context)))
    return LaunchDescription([*declarations.values(), prepare, start])


def _allocator(context: LaunchContext) -> Iterator[Action]:
    values = context.launch_configurations
    site, journal, port = values["site"], f"--journal={values['journal']}", values["port"]
    # launch_ros only warns of this, and the nodes would run on their defaults.
    if values["params_file"] and not Path(values["params_file"]).is_file():
        raise InputError(f"params_file: there is no file {values['params_file']}")
    yield node(context, "done_cpta_ros", "allocator", site, journal, essential=True)
    if is_set(context, "web"):
        yield node(context, "done_cpta_ros", "web", site, f"--port={port}")


def simulation_arguments(orders: str) -> list[Argument]:
    return [
        ("orders", orders, "How many made-up orders to send, or `endless`"),
        ("order_rate", "0.2", "Mean orders a simulated second"),
        ("journal", "", "The journal file; empty for a temporary one"),
    ]


def scratch_folder() -> Path:
    """A folder that lasts as long as the launch."""
    folder = tempfile.mkdtemp(prefix="done_cpta_sim_")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def temporary_journal(context: LaunchContext) -> Iterator[Action]:
    """Simulated robots start afresh each time, and must not touch the real site's journal."""
    if not context.launch_configurations["journal"]:
        yield SetLaunchConfiguration("journal", str(scratch_folder() / "journal.sqlite"))


def is_set(context: LaunchContext, argument: str) -> bool:
    return choice(context, argument, ("true", "false", "1", "0")) in ("true", "1")


def choice(context: LaunchContext, argument: str, choices: Collection[str]) -> str:
    text: str = context.launch_configurations[argument]
    if text.lower() not in choices:
        raise InputError(f"{argument} is {text!r}; it must be one of {', '.join(choices)}")
    return text.lower()


def positive_number(context: LaunchContext, argument: str) -> float:
    text = context.launch_configurations[argument]
    with contextlib.suppress(InputError):
        if (value := parse_number(text)) > 0:
            return value
    raise InputError(f"{argument} is {text!r}; it must be a number above 0")


def node(
    context: LaunchContext,
    package: str,
    executable: str,
    *arguments: str,
    essential: bool = False,
    **parameters: Any,
) -> Node:
    """A node in the zone's namespace. The end of an `essential` one ends the launch."""
    if package not in get_packages_with_prefixes():
        debian = f"ros-$ROS_DISTRO-{package.replace('_', '-')}"
        advice = "source its workspace" if package == "done_cpta_ros" else f"install {debian}"
        raise InputError(f"the ROS package {package} is not found; {advice}")
    values = context.launch_configurations
    files = [values["params_file"]] if values["params_file"] else []
    return Node(
        package=package,
        executable=executable,
        namespace=values["namespace"],
        arguments=list(arguments),
        parameters=[*files, {"use_sim_time": is_set(context, "use_sim_time"), **parameters}],
        output="screen",
        on_exit=Shutdown() if essential else None,
    )


def order_stream(context: LaunchContext) -> Iterator[Action]:
    site, orders = context.launch_configurations["site"], context.launch_configurations["orders"]
    if orders != "endless" and not orders.isdecimal():
        raise InputError(f"orders is {orders!r}; it must be a whole number or endless")
    if orders == "endless" or int(orders):
        count = 0 if orders == "endless" else int(orders)
        rate = positive_number(context, "order_rate")
        yield node(context, "done_cpta_ros", "orders", site, count=count, rate=rate)


def site_with_robots(context: LaunchContext) -> Site:
    path = context.launch_configurations["site"]
    site = load_site(path)
    if not site.robots:
        raise InputError(f"{path}: the site lists no robots, so there is nothing to launch")
    return site


def follower(context: LaunchContext, robot: str, *options: str) -> Node:
    site = context.launch_configurations["site"]
    return node(context, "done_cpta_ros", "follower", site, f"--robot={robot}", *options)


def simulated_followers(context: LaunchContext, site: Site) -> Iterator[Action]:
    """Each with a state file that goes when the simulation does."""
    folder = scratch_folder()
    for name in site.robots:
        yield follower(context, name, f"--state={folder / name}.json")
