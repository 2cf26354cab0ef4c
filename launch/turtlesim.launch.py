"""turtlesim with a turtle for each robot of the site, their followers, and the allocator."""

from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.nodes import launching

ARGUMENTS = [
    ("site", str(config_path("turtlesim.yaml")), "The site file; its places lie within 11 m by 11"),
    *launching.simulation_arguments(orders="endless"),
]


def nodes(context):
    site = launching.site_with_robots(context)
    path = context.launch_configurations["site"]
    yield launching.node(context, "turtlesim", "turtlesim_node", essential=True)
    yield launching.node(context, "done_cpta_ros", "turtles", path, essential=True)
    yield from launching.simulated_followers(context, site)
    yield from launching.order_stream(context)


def generate_launch_description():
    return launching.description(ARGUMENTS, launching.temporary_journal, nodes)
