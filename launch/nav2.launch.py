"""The allocator, and a follower for each robot whose Nav2 runs in a namespace of its name."""

from done_cpta_ros.errors import InputError
from done_cpta_ros.nodes import launching

ARGUMENTS = [
    ("robots", "", "The robots to start followers for, with commas between; empty for all"),
    ("confirm", "none", "Stops that wait for <robot>/confirm: none, picks or all"),
]


def nodes(context):
    known = launching.site_with_robots(context).ros_robots
    names = context.launch_configurations["robots"].replace(",", " ").split() or known
    confirm = launching.choice(context, "confirm", ("none", "picks", "all"))
    for name in dict.fromkeys(names):
        if name not in known:
            raise InputError(f"robots: the site has no {name!r}; it has {', '.join(known)}")
        yield launching.follower(context, name, "--driver=nav2", f"--confirm={confirm}")


def generate_launch_description():
    return launching.description(ARGUMENTS, nodes=nodes)
