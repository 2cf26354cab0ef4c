"""A made-up vehicle that keeps to the standard, for the demo. It drives straight, at one speed."""

from __future__ import annotations

import json
import math
from typing import Any

from done_cpta_ros.floor.lanes.geometry import bearing, between
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec
from done_cpta_ros.vda5050.order import CANCEL, CLEAR, DROP, PICK, START_CHARGING, STOP_CHARGING
from done_cpta_ros.vda5050.state import FAILED, FINISHED
from done_cpta_ros.vda5050.writing import Json, Publish, Writer

_STATE_PERIOD, _POSE_PERIOD = 30.0, 0.2  # seconds
_NEAR = 0.3  # metres from a new order's first node


class VirtualVehicle:
    """Reports its state at each change, and its pose in between while it drives."""

    def __init__(self, spec: RobotSpec, handling_time: float, publish: Publish) -> None:
        assert spec.vda5050 is not None
        self.pose = spec.start
        self.loads = 0
        self.level = spec.battery.level if spec.battery else 1.0
        self.charging = False
        self.writer = Writer(spec.vda5050, publish)
        self._spec, self._map, self._old = spec, spec.vda5050.map, spec.vda5050.major == 2
        self._handling_time = handling_time
        self._order: Json = {"orderId": "", "orderUpdateId": 0}
        self._last: Json = {"nodeId": "", "sequenceId": 0}
        self._nodes: list[Json] = []
        self._edges: list[Json] = []
        self._actions: dict[str, Json] = {}
        self._instants: dict[str, Json] = {}
        self._errors: list[Json] = []
        self._running: Json | None = None
        self._driving = self._news = False
        self._now = 0.0
        self._ends_at = self._state_at = self._pose_at = -math.inf

    def take(self, topic: str, payload: bytes) -> None:
        message = json.loads(payload)
        if topic == "order":
            self._take_order(message)
        else:
            for action in message["actions"]:
                self._do_at_once(action)
        self._news = True

    def step(self, seconds: float) -> None:
        self._now += seconds
        driving = not self._running and bool(self._nodes) and self._nodes[0]["released"]
        self._news |= driving != self._driving
        self._driving = driving
        if driving:
            self._drive(seconds)
        elif self._running and self._now >= self._ends_at:
            self.finish(self._running)
            self._running, self._news = None, True
        if self.charging and self._spec.battery:
            self.level = min(self.level + seconds / self._spec.battery.charge_time, 1.0)
        if self._news or self._now >= self._state_at + _STATE_PERIOD:
            self._news, self._state_at = False, self._now
            self.writer.send("state", self.state())
        elif driving and self._now >= self._pose_at + _POSE_PERIOD:
            self._pose_at = self._now
            reference = {"referenceStateHeaderId": self.writer.sent["state"] - 1}
            self.writer.send("visualization", self._position() | reference)

    def finish(self, action: Json) -> None:
        action["actionStatus"] = FINISHED
        self.loads = {PICK: self.loads + 1, DROP: 0}.get(action["actionType"], self.loads)
        self.charging |= action["actionType"] == START_CHARGING

    def state(self) -> Json:
        def states(items: list[Json], key: str) -> list[Json]:
            return [{name: one[name] for name in (key, "sequenceId", "released")} for one in items]

        actions, instants = list(self._actions.values()), list(self._instants.values())
        state: Json = self._order | {
            "lastNodeId": self._last["nodeId"],
            "lastNodeSequenceId": self._last["sequenceId"],
            "nodeStates": states(self._nodes, "nodeId"),
            "edgeStates": states(self._edges, "edgeId"),
            "driving": self._driving,
            "operatingMode": "AUTOMATIC",
            "loads": [{}] * self.loads,
            "errors": self._errors,
            **self._position(),
        }
        if self._old:
            return state | {
                "actionStates": actions + instants,
                "batteryState": {"batteryCharge": 100 * self.level, "charging": self.charging},
                "safetyState": {"eStop": "NONE", "fieldViolation": False},
            }
        return state | {
            "actionStates": actions,
            "instantActionStates": instants,
            "powerSupply": {"stateOfCharge": 100 * self.level, "charging": self.charging},
            "safetyState": {"activeEmergencyStop": "NONE", "fieldViolation": False},
        }

    def _position(self) -> Json:
        x, y, yaw = self.pose
        place = {
            "x": x,
            "y": y,
            "theta": math.remainder(yaw, math.tau),
            "mapId": self._map or "map",
        }
        if self._old:
            return {"agvPosition": place | {"positionInitialized": True}}
        return {"mobileRobotPosition": place | {"localized": True}}

    def _take_order(self, order: Json) -> None:
        ids = {key: order[key] for key in self._order}
        if ids == self._order:
            return
        if cause := self._refusal(order):
            named = [{"referenceKey": key, "referenceValue": str(ids[key])} for key in ids]
            error = {"errorType": "orderError", "errorLevel": "WARNING", "errorDescription": cause}
            self._errors.append(error | {"errorReferences": named})
            return
        if ids["orderId"] != self._order["orderId"]:
            self._actions, self._last = {}, order["nodes"][0]
            if self._old:
                self._instants = {}
        self._order, self._errors = ids, []
        for action in _actions_of([node for node in self._nodes if not node["released"]]):
            del self._actions[action["actionId"]]
        self._nodes = [node for node in self._nodes if node["released"]] + order["nodes"][1:]
        self._edges = [edge for edge in self._edges if edge["released"]] + order["edges"]
        for action in _actions_of(order["nodes"][1:]):
            self._actions[action["actionId"]] = _action_state(action, "WAITING")

    def _refusal(self, order: Json) -> str:
        first = order["nodes"][0]
        if order["orderId"] == self._order["orderId"]:
            end = [self._last, *(node for node in self._nodes if node["released"])][-1]
            newer = order["orderUpdateId"] > self._order["orderUpdateId"]
            return "" if newer and first == end else "the update does not continue the base"
        if self._nodes or self._running or self.charging:
            return "it is charging" if self.charging else "another order is active"
        near = math.dist(self.pose.point, _point(first)) <= _NEAR
        return "" if near else "the first node is out of reach"

    def _do_at_once(self, action: Json) -> None:
        kind, status = action["actionType"], FINISHED
        if kind == CANCEL:
            status = FINISHED if self._nodes or self._running else FAILED
            self._nodes, self._edges, self._running = [], [], None
            for state in self._actions.values():
                if state["actionStatus"] != FINISHED:
                    state["actionStatus"] = FAILED
        elif kind == STOP_CHARGING:
            self.charging = False
        elif kind == CLEAR:
            self._instants = {}
        self._instants[action["actionId"]] = _action_state(action, status)

    def _drive(self, seconds: float) -> None:
        here, goal, edge = self.pose.point, _point(self._nodes[0]), self._edges[0]
        speed = min(self._spec.speed, edge["maxSpeed" if self._old else "maximumSpeed"])
        metres, reach = math.dist(here, goal), speed * seconds
        if self._spec.battery:
            self.level = max(self.level - min(metres, reach) / self._spec.battery.range, 0.0)
        if metres > reach:
            self.pose = Pose(*between(here, goal, reach / metres), bearing(here, goal))
            return
        self._last, self._news = self._nodes.pop(0), True
        del self._edges[0]
        self.pose = Pose(*goal, self._last["nodePosition"].get("theta", self.pose.yaw))
        for action in self._last["actions"]:
            self._running = self._actions[action["actionId"]]
            self._running["actionStatus"] = "RUNNING"
            self._ends_at = self._now + self._handling_time


def _point(node: Json) -> tuple[float, float]:
    return node["nodePosition"]["x"], node["nodePosition"]["y"]


def _actions_of(nodes: list[Json]) -> list[Any]:
    return [action for node in nodes for action in node["actions"]]


def _action_state(action: Json, status: str) -> Json:
    return {key: action[key] for key in ("actionId", "actionType")} | {"actionStatus": status}
