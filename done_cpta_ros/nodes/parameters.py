"""ROS parameters with descriptions and ranges, read once at start-up."""

from __future__ import annotations

from dataclasses import fields
from typing import TYPE_CHECKING, Any

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.exceptions import ParameterException
from rclpy.node import Node
from rclpy.parameter import Parameter

from done_cpta_ros.errors import InputError

if TYPE_CHECKING:
    from done_cpta_ros.dispatch.settings import Settings


def number(node: Node, name: str, default: float, low: float, high: float, text: str) -> Any:
    """Declare a parameter of the type of `default`. A float may be given as `5` or as `5.0`."""
    kind = type(default)
    descriptor = ParameterDescriptor(description=text, read_only=True, dynamic_typing=True)
    if kind is int:
        descriptor.integer_range = [IntegerRange(from_value=int(low), to_value=int(high))]
    else:
        descriptor.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
    wanted = f"{'a whole' if kind is int else 'a'} number from {low:g} to {high:g}"
    try:
        value = node.declare_parameter(name, default, descriptor).value
    except ParameterException:
        raise InputError(f"parameter {name} must be {wanted}") from None
    if type(value) not in (int, kind) or not low <= value <= high:
        raise InputError(f"parameter {name} is {value!r}; it must be {wanted}")
    return kind(value)


def switch(node: Node, name: str, default: bool, text: str) -> bool:
    descriptor = ParameterDescriptor(description=text, read_only=True, dynamic_typing=True)
    parameter = node.declare_parameter(name, default, descriptor)
    if parameter.type_ != Parameter.Type.BOOL:
        raise InputError(f"parameter {name} is {parameter.value!r}; it must be true or false")
    return bool(parameter.value)


def settings(node: Node) -> Settings:
    """Declare each of the dispatcher's settings."""
    from done_cpta_ros.dispatch.settings import Settings  # loads the planner, unlike a follower

    values: dict[str, Any] = {}
    for setting in fields(Settings):
        low, high = setting.metadata["range"]
        default = getattr(Settings, setting.name)
        text = setting.metadata["description"]
        if isinstance(default, bool):
            values[setting.name] = switch(node, setting.name, default, text)
        else:
            values[setting.name] = number(node, setting.name, default, low, high, text)
    return Settings(**values)
