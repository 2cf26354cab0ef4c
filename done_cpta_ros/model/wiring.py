"""The names under which a robot's own software publishes."""

from __future__ import annotations

from typing import NamedTuple


class Topics(NamedTuple):
    """Relative to the robot's name, unless they begin with a slash."""

    odom: str = "odom"
    pose: str = "amcl_pose"
    battery: str = "battery_state"
    navigate: str = "navigate_to_pose"  # Nav2's other names lie beside this action

    def under(self, robot: str) -> Topics:
        return Topics(*(name if name.startswith("/") else f"{robot}/{name}" for name in self))


class Frames(NamedTuple):
    """Its TF frames. Empty for the usual one."""

    map: str = ""  # its own name for the site's frame
    odom: str = ""
    base: str = ""
