"""A message as the HTTP API shows it: the same fields, with ROS's own types made plain."""

from __future__ import annotations

import array
import math
from typing import Any

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Pose

from done_cpta_ros.msg import RobotState
from done_cpta_ros.nodes.convert import pose_from, seconds
from done_cpta_ros.web.allocator import Json


def message_json(message: Any) -> Json:
    """A header becomes `stamp`. What a message marks as not known becomes null."""
    fields: Json = {}
    for name in message.get_fields_and_field_types():
        if name == "header":
            fields["stamp"] = seconds(message.header.stamp)
        else:
            fields[name] = _plain(getattr(message, name))
    if isinstance(message, RobotState) and not fields.pop("has_pose"):
        fields["pose"] = None
    return fields


def _plain(value: Any) -> Any:
    if isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | array.array):
        return [_plain(item) for item in value]
    if isinstance(value, Time):
        return seconds(value) or None
    if isinstance(value, Point):
        return {"x": _plain(value.x), "y": _plain(value.y)}
    if isinstance(value, Pose):
        return {name: _plain(round(part, 3)) for name, part in pose_from(value)._asdict().items()}
    return message_json(value)
