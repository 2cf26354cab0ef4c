"""Gazebo with a world made from the site file, a follower for each robot, and the allocator."""

import os

from launch.actions import ExecuteProcess, SetLaunchConfiguration, Shutdown

from done_cpta_ros.nodes import launching
from done_cpta_ros.sim.gazebo import FORTRESS, HARMONIC, bridge_yaml, first_installed, world_sdf

ARGUMENTS = [
    ("headless", "false", "Run Gazebo's server without its window"),
    ("gazebo", "auto", "fortress, harmonic or ionic; auto takes the one that is installed"),
    *launching.simulation_arguments(orders="endless"),
]
FLAVOURS = {"fortress": FORTRESS, "harmonic": HARMONIC, "ionic": HARMONIC}


def installed_flavour(context):
    name = launching.choice(context, "gazebo", ("auto", *FLAVOURS))
    if name != "auto":
        return first_installed([FLAVOURS[name]])
    # The bridge speaks only to its distribution's own Gazebo, so that comes first.
    older = os.environ.get("ROS_DISTRO") == "humble"
    return first_installed([FORTRESS, HARMONIC] if older else [HARMONIC, FORTRESS])


def settings(context):
    yield SetLaunchConfiguration("use_sim_time", "true")
    yield from launching.temporary_journal(context)


def nodes(context):
    site = launching.site_with_robots(context)
    flavour = installed_flavour(context)
    folder = launching.scratch_folder()
    world, bridge = folder / "world.sdf", folder / "bridge.yaml"
    world.write_text(world_sdf(site, flavour), encoding="utf-8")
    bridge.write_text(bridge_yaml(site, flavour), encoding="utf-8")

    # Server and window are started apart and without a shell. Started together, they are forked
    # by a wrapper and can outlive it.
    parts = {"gazebo": ["-s", "-r", str(world)]}
    if not launching.is_set(context, "headless"):
        parts["gazebo_window"] = ["-g"]
    for name, options in parts.items():
        command = [*flavour.command, *options]
        yield ExecuteProcess(cmd=command, name=name, output="screen", on_exit=Shutdown())
    yield launching.node(
        context, "ros_gz_bridge", "parameter_bridge", essential=True, config_file=str(bridge)
    )
    yield from launching.simulated_followers(context, site)
    yield from launching.order_stream(context)


def generate_launch_description():
    return launching.description(ARGUMENTS, settings, nodes)
