"""The names, numbers and places that the sections of a site file are made of."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.travel import Travel
from done_cpta_ros.formats.problems import AlreadyReportedError, each
from done_cpta_ros.formats.strict_yaml import Entry
from done_cpta_ros.formats.text import quoted
from done_cpta_ros.model.orders import MAX_COORDINATE, MAX_NAME_LENGTH
from done_cpta_ros.model.pose import Pose

MAX_ROBOT_NAME_LENGTH = 100  # a topic's name has room for about 250 characters

Readers = Mapping[str, Callable[[Entry], Any]]


def read_all(fields: Mapping[str, Entry], readers: Readers) -> dict[str, Any]:
    values = read_sound(fields, readers)
    if len(values) < len(fields.keys() & readers.keys()):
        raise AlreadyReportedError
    return values


def read_sound(fields: Mapping[str, Entry], readers: Readers) -> dict[str, Any]:
    keys = {key: key for key in readers if key in fields}
    return each(keys, lambda key: readers[key](fields[key]))


def label(entry: Entry, name: str) -> str:
    if not name or name != name.strip() or any(ord(letter) < 32 for letter in name):
        raise entry.error("a name cannot be empty, hold a control character or end in a space")
    if len(name) > MAX_NAME_LENGTH:
        raise entry.error(f"the name has {len(name)} characters; the limit is {MAX_NAME_LENGTH}")
    return name


def tags(entry: Entry) -> frozenset[str]:
    items = [entry] if isinstance(entry.node.value, str) else entry.sequence()
    return frozenset(label(item, item.text()) for item in items)


def frame_name(entry: Entry) -> str:
    frame = label(entry, entry.text())
    if frame.startswith("/"):
        raise entry.error(f"a frame in ROS 2 has no leading slash; write {quoted(frame[1:])}")
    return frame


def topic_name(entry: Entry) -> str:
    topic = entry.text()
    shaped = re.fullmatch(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", topic, re.ASCII)
    if not shaped or len(topic) > MAX_ROBOT_NAME_LENGTH:
        raise entry.error(
            f"{quoted(topic)} is not a ROS topic: it takes up to {MAX_ROBOT_NAME_LENGTH} ASCII "
            "letters, digits, underscores and single slashes, and no digit first in a part"
        )
    return topic


def place_fields(entry: Entry, *extra: str) -> dict[str, Entry]:
    return entry.fields(["x", "y"], ["yaw", *extra])


def read_pose(entry: Entry, *extra: str) -> Pose:
    fields = place_fields(entry, *extra)
    x, y = (fields[axis].number(-MAX_COORDINATE, MAX_COORDINATE) for axis in "xy")
    yaw = fields["yaw"].number() if "yaw" in fields else 0.0
    if abs(yaw) > 6.3:  # a full turn, rounded up
        raise fields["yaw"].error(f"{yaw:g} is more than a full turn; give radians, not degrees")
    return Pose(x, y, yaw)


def standing_pose(entry: Entry, travel: Travel, *extra: str) -> Pose:
    """The entry's pose, moved to where a robot can stand."""
    pose = read_pose(entry, *extra)
    try:
        return Pose(*travel.snap(pose.point), pose.yaw)
    except InputError as error:
        raise entry.error(str(error)) from None


def check_robot_name(name: str, entry: Entry) -> None:
    if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) or "__" in name:
        fixed = re.sub(r"^(?=\d|$)", "r", re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_"))
        raise entry.error(
            "a robot's name is part of its ROS topics, so it takes ASCII letters, digits and "
            f"single underscores, and no digit first; try {quoted(fixed)}"
        )
    if len(name) > MAX_ROBOT_NAME_LENGTH:
        raise entry.error(f"a robot's name has at most {MAX_ROBOT_NAME_LENGTH} characters")
