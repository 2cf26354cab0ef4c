"""The allocator, and with `web:=true` its dashboard."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction

from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.nodes import launching

ARGUMENTS = [
    ("site", str(config_path("aisle_demo.yaml")), "The site file"),
    ("namespace", "", "The ROS namespace of this zone"),
    ("use_sim_time", "false", "Follow /clock"),
    ("journal", "", "The journal file; empty for the default one under $ROS_HOME"),
    ("params_file", "", "A ROS parameter file"),
    ("web", "false", "Also serve the dashboard and the HTTP API"),
    ("port", "8080", "The dashboard's port"),
]


def nodes(context):
    values = context.launch_configurations
    site, journal, port = values["site"], f"--journal={values['journal']}", values["port"]
    yield launching.node(context, "done_cpta_ros", "allocator", site, journal, essential=True)
    if launching.is_set(context, "web"):
        yield launching.node(context, "done_cpta_ros", "web", site, f"--port={port}")


def generate_launch_description():
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=text)
        for name, default, text in ARGUMENTS
    ]
    start = OpaqueFunction(function=lambda context: list(nodes(context)))
    return LaunchDescription([*declarations, start])
