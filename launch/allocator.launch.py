"""The allocator, and with `web:=true` its dashboard."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from done_cpta_ros.formats.resources import config_path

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
    site, journal, params_file, port = (
        context.launch_configurations[name] for name in ("site", "journal", "params_file", "port")
    )
    sim_time = {
        "use_sim_time": ParameterValue(LaunchConfiguration("use_sim_time"), value_type=bool)
    }
    common = {
        "package": "done_cpta_ros",
        "namespace": LaunchConfiguration("namespace"),
        "parameters": [params_file, sim_time] if params_file else [sim_time],
        "output": "screen",
    }
    web = IfCondition(LaunchConfiguration("web"))
    return [
        Node(
            executable="allocator",
            arguments=[site, f"--journal={journal}"],
            on_exit=Shutdown(),
            **common,
        ),
        Node(executable="web", arguments=[site, f"--port={port}"], condition=web, **common),
    ]


def generate_launch_description():
    declarations = [
        DeclareLaunchArgument(name, default_value=default, description=text)
        for name, default, text in ARGUMENTS
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=nodes)])
