"""What every node's process sets up."""

import sys

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

# Nothing is taken from the queue until all is sent, as while the allocator is busy.
BURST = """
import sys
from rclpy.node import Node
from std_msgs.msg import UInt16
from done_cpta_ros.nodes import qos, runtime

with runtime.ros_context(sys.argv[1:]):
    node, heard = Node("burst"), []
    node.create_subscription(UInt16, "orders", lambda one: heard.append(one.data), qos.BURST)
    orders = node.create_publisher(UInt16, "orders", qos.BURST)
    runtime.spin(node, orders.get_subscription_count)
    for number in range(6000):
        orders.publish(UInt16(data=number))
    runtime.spin(node, lambda: len(heard) == 6000)
    print(heard == list(range(6000)))
"""


def test_a_queue_of_orders_holds_more_than_the_5000_that_fast_dds_would(ros):
    process = ros.spawn([sys.executable, "-c", BURST, *ros.ros_args()])
    assert (process.wait(), process.log) == (0, "True\n")
