"""What a vehicle says, read leniently: either version's names, and only what is needed."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.localiser import is_usable
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.vda5050 import Vda5050
from done_cpta_ros.vda5050.order import CANCEL, DROP, PICK, START_CHARGING

FINISHED, FAILED = "FINISHED", "FAILED"
MAX_BYTES = 1_000_000

_MAX_TEXT = 300
_MOST_ACTIONS = 200


class Position(NamedTuple):
    pose: Pose
    map: str


class ActionState(NamedTuple):
    type: str
    status: str
    result: str

    @property
    def ended(self) -> bool:
        return self.status in (FINISHED, FAILED)


class Error(NamedTuple):
    type: str
    level: str
    description: str
    references: tuple[tuple[str, str], ...]

    def reference(self, key: str) -> str | None:
        return dict(self.references).get(key)

    @property
    def parameters(self) -> list[str]:
        """Those of an action that it finds fault with."""
        return [value for key, value in self.references if key == "actionParameter"]

    @property
    def text(self) -> str:
        return self.description or self.type or "no cause given"


@dataclass(frozen=True)
class State:
    header: float
    stamp: str
    order_id: str
    update: float
    last_node: str
    has_way: bool  # nodes or edges are left, in the base or the horizon
    driving: bool
    position: Position | None  # None while it is not localised
    actions: dict[str, ActionState]  # by id, instant ones too
    errors: tuple[Error, ...]
    loads: int | None  # None for unknown
    battery: float | None  # from 0 to 1
    charging: bool
    mode: str
    paused: bool
    emergency_stop: bool
    field_violated: bool

    def is_running(self, *kinds: str) -> bool:
        return any(one.type in kinds and not one.ended for one in self.actions.values())

    @property
    def crowded(self) -> bool:
        """Whether requests for the state have piled up in it."""
        return len(self.actions) > _MOST_ACTIONS

    @property
    def idle(self) -> bool:
        """Whether it can take a new order."""
        busy = self.is_running(PICK, DROP, START_CHARGING, CANCEL)
        return not (self.has_way or self.driving or busy)


def parse(payload: bytes, vehicle: Vda5050) -> dict[str, Any]:
    """Raises InputError for what is not a message of this vehicle."""
    try:
        message = json.loads(payload.decode("utf-8-sig", "replace"))
    except (ValueError, RecursionError):
        raise InputError("it is not JSON") from None
    if not isinstance(message, dict):
        raise InputError("it is not a JSON object")
    for key, own in (("manufacturer", vehicle.manufacturer), ("serialNumber", vehicle.serial)):
        given = message.get(key)
        if isinstance(given, str) and given.strip().casefold() not in ("", own.casefold()):
            raise InputError(f"its {key} is {_text(given)[:40]!r}, which is another vehicle's")
    return message


def read_state(message: dict[str, Any]) -> State:
    # Without these, a scrap of JSON would read as a vehicle that has forgotten its order.
    if "orderId" not in message and "nodeStates" not in message:
        raise InputError("it has neither orderId nor nodeStates")
    for key, kind in (("orderId", str), ("nodeStates", list), ("actionStates", list)):
        if not isinstance(message.get(key), kind | None):
            raise InputError(f"its {key} has the wrong type")
    power = _object(message, "batteryState", "powerSupply")
    charge = _number(power.get("batteryCharge", power.get("stateOfCharge")))
    safety = _object(message, "safetyState")
    stop = _text(safety.get("eStop", safety.get("activeEmergencyStop"))).upper()
    actions = _objects(message, "actionStates") + _objects(message, "instantActionStates")
    loads = message.get("loads")
    return State(
        header=_number(message.get("headerId")),
        stamp=_text(message.get("timestamp")),
        order_id=_text(message.get("orderId")),
        update=_number(message.get("orderUpdateId", 0)),
        last_node=_text(message.get("lastNodeId")),
        has_way=bool(_objects(message, "nodeStates") or _objects(message, "edgeStates")),
        driving=_is_true(message.get("driving")),
        position=read_position(message),
        actions={_text(action.get("actionId")): _action(action) for action in actions},
        errors=tuple(map(_error, _objects(message, "errors"))),
        loads=len(loads) if isinstance(loads, list) else None,
        battery=min(max(charge / 100, 0.0), 1.0) if -1 < charge < 101 else None,
        charging=_is_true(power.get("charging")),
        mode=_text(message.get("operatingMode")).upper().replace("_", "") or "AUTOMATIC",
        paused=_is_true(message.get("paused")),
        emergency_stop=stop not in ("", "NONE"),
        field_violated=_is_true(safety.get("fieldViolation")),
    )


def read_position(message: dict[str, Any]) -> Position | None:
    position = _object(message, "agvPosition", "mobileRobotPosition")
    x, y, theta = position.get("x"), position.get("y"), position.get("theta") or 0
    pose = Pose(_number(x), _number(y), _number(theta))
    known = position.get("positionInitialized", position.get("localized", True))
    if _is_true(known) and is_usable(pose):
        return Position(pose, _text(position.get("mapId")))
    return None


def _action(action: dict[str, Any]) -> ActionState:
    result = _text(action.get("resultDescription", action.get("actionResult")))
    status = _text(action.get("actionStatus")).upper()
    return ActionState(_text(action.get("actionType")), status, result)


def _error(error: dict[str, Any]) -> Error:
    references = tuple(
        (_text(one.get("referenceKey")), _text(one.get("referenceValue")))
        for one in _objects(error, "errorReferences")
    )
    kind, level = _text(error.get("errorType")), _text(error.get("errorLevel")).upper()
    return Error(kind, level, _text(error.get("errorDescription")), references)


def _object(message: dict[str, Any], *keys: str) -> dict[str, Any]:
    return next((message[key] for key in keys if isinstance(message.get(key), dict)), {})


def _objects(message: dict[str, Any], key: str) -> list[dict[str, Any]]:
    items = message.get(key)
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _is_true(value: object) -> bool:
    return _text(value).lower() in ("true", "1")


def _text(value: object) -> str:
    """On one line, and fit for a log and a ROS string."""
    text = str(value)[:_MAX_TEXT] if isinstance(value, str | int | float) else ""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
