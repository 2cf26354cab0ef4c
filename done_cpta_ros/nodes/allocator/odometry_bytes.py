"""Reads the few fields that the allocator needs from a serialised `nav_msgs/Odometry`.

rclpy builds ten objects for each message, which for 200 robots takes a quarter of a core.
"""

from __future__ import annotations

import struct
from typing import NamedTuple

from nav_msgs.msg import Odometry
from rclpy.serialization import deserialize_message

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.nodes import convert

_LITTLE_ENDIAN_CDR = b"\x00\x01"
_BODY = 4  # where the fields start; each is aligned to its own size, counted from there
_STAMP_AND_LENGTH = struct.Struct("<iII")
_LENGTH = struct.Struct("<I")
_POSE = struct.Struct("<7d")


class Reading(NamedTuple):
    """Where a robot was, in which frame, and when."""

    frame: str
    pose: Pose
    stamp: float


def read_odometry(data: bytes) -> Reading:
    """Any encoding but the usual one is left to rclpy."""
    try:
        return _unpack(data) if data.startswith(_LITTLE_ENDIAN_CDR) else _deserialise(data)
    except (struct.error, RuntimeError, UnicodeError):
        raise InputError("it does not hold a nav_msgs/Odometry") from None


def _unpack(data: bytes) -> Reading:
    second, nanosecond, length = _STAMP_AND_LENGTH.unpack_from(data, _BODY)
    start = _BODY + _STAMP_AND_LENGTH.size
    frame = data[start : start + length].rstrip(b"\0").decode()
    child = _aligned(start + length, _LENGTH.size)
    (length,) = _LENGTH.unpack_from(data, child)
    x, y, _, *turn = _POSE.unpack_from(data, _aligned(child + _LENGTH.size + length, 8))
    return Reading(frame, Pose(x, y, convert.yaw_of(*turn)), second + nanosecond * 1e-9)


def _aligned(offset: int, size: int) -> int:
    return offset + (_BODY - offset) % size


def _deserialise(data: bytes) -> Reading:
    message = deserialize_message(data, Odometry)
    header = message.header
    pose = convert.pose_from(message.pose.pose)
    return Reading(header.frame_id, pose, convert.seconds(header.stamp))
