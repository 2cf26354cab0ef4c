"""The allocator and the simulated fleet, and optionally orders and RViz."""

from launch.actions import SetLaunchConfiguration

from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.nodes import launching

ARGUMENTS = [
    *launching.simulation_arguments(orders="0"),
    ("time_factor", "1.0", "Simulated seconds a second; if not 1, the fleet publishes /clock"),
    ("rviz", "false", "Also start RViz"),
]


def settings(context):
    yield from launching.temporary_journal(context)
    if launching.positive_number(context, "time_factor") != 1:
        yield SetLaunchConfiguration("use_sim_time", "true")


def nodes(context):
    site = context.launch_configurations["site"]
    yield launching.node(
        context,
        "done_cpta_ros",
        "fleet",
        site,
        essential=True,
        time_factor=launching.positive_number(context, "time_factor"),
        publish_clock=launching.is_set(context, "use_sim_time"),
    )
    yield from launching.order_stream(context)
    if launching.is_set(context, "rviz"):
        view = str(config_path("done_cpta.rviz"))
        yield launching.node(context, "rviz2", "rviz2", "-d", view, "-f", load_site(site).frame)


def generate_launch_description():
    return launching.description(ARGUMENTS, settings, nodes)
