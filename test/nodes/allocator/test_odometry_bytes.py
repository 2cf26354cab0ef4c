import itertools
import math
import struct

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from nav_msgs.msg import Odometry
from rclpy.serialization import serialize_message

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.nodes import convert
from done_cpta_ros.nodes.allocator.odometry_bytes import read_odometry


def serialised(frame, child):
    message = Odometry(child_frame_id=child)
    message.header.frame_id, message.header.stamp = frame, convert.time_msg(12.5)
    convert.fill_pose(message.pose.pose, Pose(3.0, -4.0, 1.0))
    message.pose.pose.position.z = 9.0
    return serialize_message(message)


def test_frames_of_every_length_leave_the_pose_in_its_place():
    for first, second in itertools.product(range(9), repeat=2):
        frame = "kärta_zone"[:first]
        reading = read_odometry(serialised(frame, "base_link"[:second]))
        assert (reading.frame, reading.stamp) == (frame, 12.5)
        assert (reading.pose.point, reading.pose.yaw) == ((3, -4), pytest.approx(1))


def test_a_big_endian_robot_is_understood():
    head = struct.pack(">iII4sI4x", 12, 500_000_000, 4, b"map", 1)
    data = bytes(4) + head + struct.pack(">7d", 3, -4, 0, 0, 0, 1, 1) + bytes(8 * 78)
    reading = read_odometry(data)
    assert (reading.frame, reading.stamp, reading.pose.point) == ("map", 12.5, (3, -4))
    assert reading.pose.yaw == pytest.approx(math.pi / 2)


def test_a_cut_off_message_is_refused():
    with pytest.raises(InputError, match="nav_msgs/Odometry"):
        read_odometry(serialised("map", "base_link")[:40])
