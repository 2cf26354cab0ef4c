"""ROS parameters with descriptions and ranges. Those of a `Tuning` can be set while running."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.exceptions import ParameterException
from rclpy.node import Node
from rclpy.parameter import Parameter

from done_cpta_ros.errors import InputError


class Knob(NamedTuple):
    """A parameter of the type of `default`. A float may be given as `5` or as `5.0`."""

    default: Any
    low: float
    high: float
    text: str

    def declare(self, node: Node, name: str, fixed: bool) -> Any:
        described = ParameterDescriptor(description=self.text, read_only=fixed, dynamic_typing=True)
        if type(self.default) is int:
            span = IntegerRange(from_value=int(self.low), to_value=int(self.high))
            described.integer_range = [span]
        elif type(self.default) is float:
            span = FloatingPointRange(from_value=self.low, to_value=self.high)
            described.floating_point_range = [span]
        try:
            return self.checked(name, node.declare_parameter(name, self.default, described).value)
        except ParameterException:
            raise InputError(f"parameter {name} must be {self._wanted}") from None

    def checked(self, name: str, value: Any) -> Any:
        kind = type(self.default)
        allowed = (int, float) if kind is float else (kind,)
        if type(value) not in allowed or not self.low <= value <= self.high:
            raise InputError(f"parameter {name} is {value!r}; it must be {self._wanted}")
        return kind(value)

    @property
    def _wanted(self) -> str:
        if type(self.default) is bool:
            return "true or false"
        whole = "whole " if type(self.default) is int else ""
        return f"a {whole}number from {self.low:g} to {self.high:g}"


def number(node: Node, name: str, default: float, low: float, high: float, text: str) -> Any:
    """Declare a parameter that is read once."""
    return Knob(default, low, high, text).declare(node, name, fixed=True)


def switch(node: Node, name: str, default: bool, text: str) -> bool:
    return bool(Knob(default, 0, 1, text).declare(node, name, fixed=True))


def knobs_of(record: Any) -> dict[str, Knob]:
    """For a dataclass whose fields have a range and a description."""
    knobs = {}
    for one in dataclasses.fields(record):
        low, high = one.metadata["range"]
        knobs[one.name] = Knob(one.default, low, high, one.metadata["description"])
    return knobs


class Tuning:
    """Parameters that can be set while the node runs. A value that is refused changes nothing."""

    def __init__(self, node: Node, knobs: Mapping[str, Knob]) -> None:
        self.values = {name: knob.declare(node, name, fixed=False) for name, knob in knobs.items()}
        self._node = node
        self._knobs = knobs

    def follow(self, apply: Callable[[dict[str, Any]], object]) -> None:
        """`apply` gets all values after each change, and may refuse them with InputError."""

        def on_set(parameters: Sequence[Parameter]) -> SetParametersResult:
            ours = [one for one in parameters if one.name in self._knobs]
            try:
                new = {one.name: self._knobs[one.name].checked(one.name, one.value) for one in ours}
                if new:
                    apply(self.values | new)
            except InputError as error:
                return SetParametersResult(successful=False, reason=str(error))
            self.values |= new
            return SetParametersResult(successful=True)

        self._node.add_on_set_parameters_callback(on_set)
