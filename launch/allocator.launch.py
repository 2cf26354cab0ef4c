"""The allocator, and with `web:=true` its dashboard."""

from done_cpta_ros.nodes import launching


def generate_launch_description():
    return launching.description()
