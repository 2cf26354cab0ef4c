"""The allocator, and a follower for each robot whose Nav2 runs in a namespace of its name."""

from done_cpta_ros.nodes import launching

ARGUMENTS = [
    ("robots", "", "The robots to start followers for, with commas between; empty for all"),
    ("confirm", "none", "Stops that wait for <robot>/confirm: none, picks or all"),
]


def nodes(context):
    values = context.launch_configurations
    names = values["robots"].replace(",", " ").split() or launching.site_with_robots(context).robots
    for name in names:
        yield launching.follower(context, name, "--driver=nav2", f"--confirm={values['confirm']}")


def generate_launch_description():
    return launching.description(__file__, ARGUMENTS, None, nodes)
