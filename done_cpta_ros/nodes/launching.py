"""What the launch files share. Each includes `allocator.launch.py` and takes its arguments."""

from __future__ import annotations

import atexit
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    OpaqueFunction,
    SetLaunchConfiguration,
    Shutdown,
)
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from done_cpta_ros.dispatch.site import Site
from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.site import load_site

Argument = tuple[str, str, str]  # name, default and description
Actions = Callable[[LaunchContext], Iterable[Action]]


def description(
    launch_file: str, arguments: Sequence[Argument], before: Actions | None, after: Actions
) -> LaunchDescription:
    """The allocator, with settings `before` it and nodes `after` it."""
    allocator = str(Path(launch_file).with_name("allocator.launch.py"))
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(name, default_value=default, description=text)
                for name, default, text in arguments
            ),
            OpaqueFunction(function=lambda context: list(before(context)) if before else []),
            IncludeLaunchDescription(PythonLaunchDescriptionSource(allocator)),
            OpaqueFunction(function=lambda context: list(after(context))),
        ]
    )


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
    return bool(IfCondition(LaunchConfiguration(argument)).evaluate(context))


def node(
    context: LaunchContext,
    package: str,
    executable: str,
    *arguments: str,
    essential: bool = False,
    **parameters: Any,
) -> Node:
    """A node in the zone's namespace. The end of an `essential` one ends the launch."""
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
    values = context.launch_configurations
    if values["orders"] != "0":
        count = 0 if values["orders"] == "endless" else int(values["orders"])
        rate = float(values["order_rate"])
        yield node(context, "done_cpta_ros", "orders", values["site"], count=count, rate=rate)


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
