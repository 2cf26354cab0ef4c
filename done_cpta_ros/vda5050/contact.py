"""The latest word from one vehicle, and whether it still counts."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.vda5050 import Vda5050
from done_cpta_ros.vda5050.state import Position, State, parse, read_position, read_state

TOPICS = ("state", "visualization", "connection")
SILENCE = 3.0  # seconds without a state, though it is asked for one each second

_WARNING_PERIOD = 30.0
_FAR = 100.0  # metres off the site's map, from where no way is worth a search


class Contact:
    """Only a fresh state shows that a vehicle is there: `connection` may be out of date."""

    def __init__(
        self, vehicle: Vda5050, warn: Callable[[str], object], floor: OccupancyMap | None = None
    ) -> None:
        self.state: State | None = None
        self.heard_at = -math.inf
        self.since = -math.inf  # the end of the latest silence
        self._vehicle = vehicle
        self._warn = warn
        self._floor = floor
        self._warned_at = -math.inf
        self._pose: Pose | None = None
        self._gone = ""

    def take(self, topic: str, payload: bytes, now: float) -> None:
        try:
            message = parse(payload, self._vehicle)
            if topic == "state":
                self._take_state(read_state(message), now)
            elif topic == "visualization":
                self._see(read_position(message))
            else:
                self._take_connection(str(message.get("connectionState")).upper())
        except InputError as error:
            self.ignore(topic, str(error), now)

    def ignore(self, topic: str, cause: str, now: float) -> None:
        if now - self._warned_at > _WARNING_PERIOD:
            self._warned_at = now
            self._warn(f"ignoring a message on {self._vehicle.topic(topic)}: {cause}")

    def fresh(self, now: float) -> State | None:
        return self.state if now - self.heard_at <= SILENCE and not self._gone else None

    def new_pose(self) -> Pose | None:
        """Each pose is given out once."""
        pose, self._pose = self._pose, None
        return pose

    @property
    def absence(self) -> str:
        """Why there is no fresh state."""
        if self.state is None:
            return f"no state has come on {self._vehicle.topic('state')}"
        return self._gone or "it does not answer over MQTT"

    def _take_state(self, state: State, now: float) -> None:
        last = self.fresh(now)
        if last is None:
            self.since = now
        elif state.header < last.header and state.stamp < last.stamp:
            return  # overtaken; after a restart the count begins anew, but the time does not
        if state.position and self._is_far(state.position.pose):
            state = replace(state, position=None)
        self.state, self.heard_at, self._gone = state, now, ""
        self._see(state.position)

    def _see(self, position: Position | None) -> None:
        if position and is_on_map(position, self._vehicle) and not self._is_far(position.pose):
            self._pose = position.pose

    def _is_far(self, pose: Pose) -> bool:
        if (floor := self._floor) is None:
            return False
        cells = zip(floor.to_grid(pose.x, pose.y), floor.free.shape, strict=True)
        return any(max(-cell, cell - size) * floor.resolution > _FAR for cell, size in cells)

    def _take_connection(self, word: str) -> None:
        if "BROKEN" in word:
            self._gone = "its connection to the broker is broken"
        elif word in ("OFFLINE", "HIBERNATING"):
            self._gone = f"it has said that it is {word.lower()}"


def is_on_map(position: Position, vehicle: Vda5050) -> bool:
    return not (vehicle.map and position.map) or position.map == vehicle.map
