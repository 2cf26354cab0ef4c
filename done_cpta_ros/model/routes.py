"""What the allocator and a robot say to each other, free of ROS types."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from done_cpta_ros.model.pose import Pose

PICK, DELIVER, CHARGE, PARK = "pick", "deliver", "charge", "park"  # a plan has no park stop

# A failure's reason may begin with one of these, to say whose fault it is.
ROBOT_FAULT, ORDER_FAULT = "robot: ", "order: "
NO_ROOM, NOT_CONFIRMED = "no room on board", "not confirmed"  # nor are these the order's
NO_LOAD = f"{ROBOT_FAULT}it no longer holds its goods; pause it, and resolve them as stranded"


class RouteStop(NamedTuple):
    """Mirrors `Stop.msg`."""

    id: str
    kind: str
    target: str
    orders: tuple[str, ...]
    pose: Pose
    load_change: float
    eta: float
    released: bool
    location: str = ""


@dataclass(frozen=True, slots=True)
class RouteUpdate:
    """Mirrors `Route.msg`."""

    robot: str
    revision: int
    stops: tuple[RouteStop, ...]
    called_off: tuple[str, ...] = ()


class StopReport(NamedTuple):
    """Mirrors `StopResult.msg`."""

    stop_id: str
    done: bool
    reason: str = ""


class CapacityReport(NamedTuple):
    """Mirrors `RobotCapacity.msg`."""

    max_load: float
    load: float
    speed: float
    paused: bool = False
