"""The allocator and the simulated fleet, and optionally orders and RViz."""

import atexit
import shutil
import tempfile
from pathlib import Path

from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    OpaqueFunction,
    SetLaunchConfiguration,
)
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.formats.site import load_site

ARGUMENTS = [
    ("time_factor", "1.0", "Simulated seconds a second; if not 1, the fleet publishes /clock"),
    ("orders", "0", "How many made-up orders to send, or `endless`"),
    ("order_rate", "0.2", "Mean orders a simulated second"),
    ("rviz", "false", "Also start RViz"),
    ("journal", "", "The journal file; empty for a temporary one"),
]


def allocator_settings(context):
    values = context.launch_configurations
    if float(values["time_factor"]) != 1:
        yield SetLaunchConfiguration("use_sim_time", "true")
    if not values["journal"]:
        # The fleet starts afresh each time, and must not touch the real site's journal.
        folder = tempfile.mkdtemp(prefix="done_cpta_sim_")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        yield SetLaunchConfiguration("journal", f"{folder}/journal.sqlite")


def nodes(context):
    values = context.launch_configurations
    sim_time = IfCondition(LaunchConfiguration("use_sim_time")).evaluate(context)
    files = [values["params_file"]] if values["params_file"] else []

    def node(package, executable, *arguments, **parameters):
        return Node(
            package=package,
            executable=executable,
            namespace=values["namespace"],
            arguments=list(arguments),
            parameters=[*files, {"use_sim_time": sim_time, **parameters}],
            output="screen",
        )

    site, factor = values["site"], float(values["time_factor"])
    yield node("done_cpta_ros", "fleet", site, time_factor=factor, publish_clock=sim_time)
    if values["orders"] != "0":
        count = 0 if values["orders"] == "endless" else int(values["orders"])
        yield node("done_cpta_ros", "orders", site, count=count, rate=float(values["order_rate"]))
    if IfCondition(LaunchConfiguration("rviz")).evaluate(context):
        view = str(config_path("done_cpta.rviz"))
        yield node("rviz2", "rviz2", "-d", view, "-f", load_site(site).frame)


def generate_launch_description():
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=text)
        for name, default, text in ARGUMENTS
    ]
    allocator = PythonLaunchDescriptionSource(str(Path(__file__).with_name("allocator.launch.py")))
    return LaunchDescription(
        [
            *declarations,
            OpaqueFunction(function=lambda context: list(allocator_settings(context))),
            IncludeLaunchDescription(allocator),
            OpaqueFunction(function=lambda context: list(nodes(context))),
        ]
    )
