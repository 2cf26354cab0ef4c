"""A site as a Gazebo world, and the topics to bridge, for Fortress and for later versions."""

from __future__ import annotations

import colorsys
import contextlib
import subprocess
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
import yaml

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.model.site import RobotSpec, Site
from done_cpta_ros.robot.driving.steering import Limits

MAX_BOXES = 20_000

_RACK_HEIGHT = 1.5
_STEP = 0.01  # seconds; `/clock` ticks as often, and every node has to read it
_BODY_MASS = 20.0


class Flavour(NamedTuple):
    """The names that changed when Ignition became Gazebo."""

    command: tuple[str, str]
    library: str
    systems: str
    messages: str


FORTRESS = Flavour(
    ("ign", "gazebo"), "ignition-gazebo", "ignition::gazebo::systems", "ignition.msgs"
)
HARMONIC = Flavour(("gz", "sim"), "gz-sim", "gz::sim::systems", "gz.msgs")  # and Ionic


def first_installed(flavours: Sequence[Flavour]) -> Flavour:
    """`gz` alone proves nothing: ros_gz_bridge brings it without the simulator."""
    for flavour in flavours:
        tool, simulator = flavour.command
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            listing = subprocess.run([tool, "--commands"], capture_output=True, timeout=60).stdout
            if simulator.encode() in listing.splitlines():
                return flavour
    raise InputError(
        f"there is no `{' '.join(flavours[0].command)}`; install ros-$ROS_DISTRO-ros-gz-sim, "
        "and source ROS again"
    )


def world_sdf(site: Site, flavour: Flavour) -> str:
    """The floor, the map's obstacles, the site's places and its robots. Nothing is downloaded."""
    root = Element("sdf", version="1.8")
    world = SubElement(root, "world", name="warehouse")
    physics = SubElement(world, "physics", name="steps", type="ignored")
    _fill(physics, max_step_size=_STEP, real_time_factor=1)
    for system in ("Physics", "UserCommands", "SceneBroadcaster"):
        _plugin(world, flavour, system)
    sun = SubElement(world, "light", name="sun", type="directional")
    _fill(sun, diffuse=(0.9, 0.9, 0.9, 1), direction=(-0.4, 0.2, -0.9))
    _building(world, site)
    for index, (name, spec) in enumerate(site.robots.items()):
        colour = colorsys.hsv_to_rgb(index / len(site.robots), 0.7, 0.9)
        _robot(world, flavour, site.frame, name, spec, colour)
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=True) + "\n"


def bridge_yaml(site: Site, flavour: Flavour) -> str:
    """The `config_file` of ros_gz_bridge. Each topic goes one way only."""
    topics = [("/clock", "/clock", "rosgraph_msgs", "Clock", "GZ_TO_ROS")]
    for name in site.robots:
        topics.append((f"{name}/odom", _topic(name, "pose"), "nav_msgs", "Odometry", "GZ_TO_ROS"))
        topics.append(
            (f"{name}/cmd_vel", _topic(name, "cmd"), "geometry_msgs", "Twist", "ROS_TO_GZ")
        )
    return yaml.safe_dump(
        [
            {
                "ros_topic_name": ros,
                "gz_topic_name": gz,
                "ros_type_name": f"{package}/msg/{kind}",
                "gz_type_name": f"{flavour.messages}.{kind}",
                "direction": direction,
            }
            for ros, gz, package, kind, direction in topics
        ]
    )


def _topic(robot: str, name: str) -> str:
    return f"/robot_{robot}/{name}"


def _building(world: Element, site: Site) -> None:
    model = SubElement(world, "model", name="site")
    _fill(model, static="true")
    floor = SubElement(model, "link", name="floor")
    _shape(floor, "floor", (0, 0, 0), (0.8, 0.8, 0.8), "plane", normal=(0, 0, 1), size=(2000, 2000))
    places = [(station.pose, (0.2, 0.7, 0.3)) for station in site.stations.values()]
    places += [(pose, (0.9, 0.8, 0.2)) for pose in site.chargers.values()]
    places += [(pose, (0.4, 0.5, 0.8)) for pose in site.parking.values()]
    for index, ((x, y, yaw), colour) in enumerate(places):
        pad = (x, y, 0, 0, 0, yaw)
        _shape(floor, f"place_{index}", pad, colour, "box", solid=False, size=(1.2, 1.2, 0.01))
    if (grid := site.floor) is None:
        return
    racks = SubElement(model, "link", name="racks")
    for index, (bottom, top, left, right) in enumerate(_boxes(grid)):
        if index == MAX_BOXES:
            raise InputError(
                f"the map needs more than the limit of {MAX_BOXES} boxes in Gazebo; "
                "give it a map with straighter walls or a coarser resolution"
            )
        x, y = grid.to_site((bottom + top) / 2, (left + right) / 2)
        size = ((right - left) * grid.resolution, (top - bottom) * grid.resolution, _RACK_HEIGHT)
        pose = (x, y, _RACK_HEIGHT / 2, 0, 0, grid.origin[2])
        _shape(racks, f"rack_{index}", pose, (0.55, 0.4, 0.25), "box", size=size)


def _boxes(grid: OccupancyMap) -> Iterator[tuple[int, int, int, int]]:
    """Rectangles that cover the occupied cells: equal runs in neighbouring rows are joined."""
    begun: dict[tuple[int, int], int] = {}
    for row, cells in enumerate(np.pad(grid.occupied, ((0, 1), (1, 1)))):
        edges = np.flatnonzero(cells[1:] != cells[:-1]).tolist()
        runs = {run: begun.pop(run, row) for run in zip(edges[::2], edges[1::2], strict=True)}
        for run, first in begun.items():
            yield first, row, *run
        begun = runs


def _robot(
    world: Element,
    flavour: Flavour,
    frame: str,
    name: str,
    spec: RobotSpec,
    colour: tuple[float, ...],
) -> None:
    """A drum of the robot's radius, on two wheels and two skids."""
    radius, limits = max(spec.radius, 0.05), Limits.of(spec)
    wheel, track = radius / 4, 1.4 * radius
    model = SubElement(world, "model", name=f"robot_{name}")
    _fill(model, pose=(spec.start.x, spec.start.y, 0, 0, 0, spec.start.yaw))

    body = _link(model, "base_link", (0, 0, wheel), _BODY_MASS, radius)
    _shape(body, "drum", (0, 0, wheel), colour, "cylinder", radius=radius, length=3 * wheel)
    nose = (0.7 * radius, 0, 2.5 * wheel)
    _shape(body, "nose", nose, (1, 1, 1), "sphere", solid=False, radius=wheel / 2)
    for index, x in enumerate((0.8 * radius, -0.8 * radius)):
        # A hair above the floor, so that the wheels carry the weight.
        at = (x, 0, -0.49 * wheel)
        skid = _shape(body, f"skid_{index}", at, (0, 0, 0), "sphere", radius=wheel / 2)
        friction = SubElement(SubElement(SubElement(skid, "surface"), "friction"), "ode")
        _fill(friction, mu=0, mu2=0)
    for side, y in (("left", track / 2), ("right", -track / 2)):
        link = _link(model, f"{side}_wheel", (0, y, wheel), _BODY_MASS / 10, wheel)
        _shape(link, "tyre", (0, 0, 0), (0.1, 0.1, 0.1), "sphere", radius=wheel)
        joint = SubElement(model, "joint", name=side, type="revolute")
        _fill(joint, parent="base_link", child=f"{side}_wheel")
        _fill(SubElement(joint, "axis"), xyz=(0, 1, 0))

    _fill(
        _plugin(model, flavour, "DiffDrive"),
        left_joint="left",
        right_joint="right",
        wheel_separation=track,
        wheel_radius=wheel,
        topic=_topic(name, "cmd"),
        odom_topic=_topic(name, "wheel_odometry"),
        odom_publish_frequency=1,
        min_linear_velocity=-spec.speed,
        max_linear_velocity=spec.speed,
        min_linear_acceleration=-limits.acceleration,
        max_linear_acceleration=limits.acceleration,
        min_angular_velocity=-limits.turn_rate,
        max_angular_velocity=limits.turn_rate,
    )
    # The wheels' odometry drifts and nothing here would correct it, so the true pose is bridged.
    _fill(
        _plugin(model, flavour, "OdometryPublisher"),
        odom_frame=frame,
        robot_base_frame=f"{name}/base_link",
        odom_topic=_topic(name, "pose"),
        odom_publish_frequency=20,
        dimensions=2,
    )


def _link(model: Element, name: str, at: tuple[float, ...], mass: float, radius: float) -> Element:
    link = SubElement(model, "link", name=name)
    _fill(link, pose=(*at, 0, 0, 0))
    inertial = SubElement(link, "inertial")
    _fill(inertial, mass=mass)
    moment = 0.4 * mass * radius**2
    _fill(SubElement(inertial, "inertia"), ixx=moment, iyy=moment, izz=moment)
    return link


def _shape(
    link: Element,
    name: str,
    pose: tuple[float, ...],
    colour: tuple[float, ...],
    kind: str,
    solid: bool = True,
    **dimensions: object,
) -> Element:
    """Add a visual and, if `solid`, a collision. Returns the last."""
    for role in ("visual", "collision") if solid else ("visual",):
        part = SubElement(link, role, name=f"{name}_{role}")
        _fill(part, pose=(*pose, 0, 0, 0)[:6])
        _fill(SubElement(SubElement(part, "geometry"), kind), **dimensions)
        if role == "visual":
            _fill(SubElement(part, "material"), ambient=(*colour, 1), diffuse=(*colour, 1))
    return part


def _plugin(parent: Element, flavour: Flavour, system: str) -> Element:
    words = "".join(f"-{letter.lower()}" if letter.isupper() else letter for letter in system)
    library = f"{flavour.library}{words}-system"
    return SubElement(parent, "plugin", filename=library, name=f"{flavour.systems}::{system}")


def _fill(parent: Element, /, **children: object) -> None:
    for tag, value in children.items():
        parts = value if isinstance(value, tuple) else (value,)
        words = (f"{part:.10g}" if isinstance(part, float) else str(part) for part in parts)
        SubElement(parent, tag).text = " ".join(words)
