"""The publishers and subscriptions of one robot, which go when the robot does."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Any

from rclpy.node import Node


class Endpoints:
    """Makes them as its node does."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._made = ExitStack()

    def create_publisher(self, *arguments: Any, **options: Any) -> Any:
        publisher = self._node.create_publisher(*arguments, **options)
        self._made.callback(self._node.destroy_publisher, publisher)
        return publisher

    def create_subscription(self, *arguments: Any, **options: Any) -> None:
        subscription = self._node.create_subscription(*arguments, **options)
        self._made.callback(self._node.destroy_subscription, subscription)

    def close(self) -> None:
        self._made.close()
