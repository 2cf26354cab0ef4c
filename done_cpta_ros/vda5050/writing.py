"""Orders and instant actions as each version of the standard spells them."""

from __future__ import annotations

import json
import math
from collections import Counter
from collections.abc import Callable
from datetime import datetime, timezone
from typing import Any

from done_cpta_ros.model.vda5050 import Vda5050
from done_cpta_ros.vda5050.order import Action, Node, Order

Publish = Callable[[str, bytes], object]  # topic and payload
Json = dict[str, Any]

_HEADING_TOLERANCE = 0.1  # radians


class Writer:
    """Sends on one vehicle's topics."""

    def __init__(self, vehicle: Vda5050, publish: Publish) -> None:
        self._vehicle = vehicle
        self._publish = publish
        self.sent: Counter[str] = Counter()
        # The schemas of 2.0.0 and its text disagree on names, and vehicles follow either.
        self._twice = vehicle.version.startswith("2.0")

    def order(self, order: Order) -> None:
        nodes = (*order.base, *order.horizon)
        indices = range(order.stitch, len(nodes))
        body = {
            "orderId": order.id,
            "orderUpdateId": order.update,
            "nodes": [self._node(order, index, nodes[index]) for index in indices],
            "edges": [self._edge(order, index, nodes[index]) for index in indices[1:]],
        }
        self.send("order", body)

    def instant(self, kind: str, action_id: str) -> None:
        actions = [self._action(Action(action_id, kind, {}), "NONE")]
        body = {"actions": actions}
        if self._twice:
            body["instantActions"] = actions
        self.send("instantActions", body)

    def send(self, topic: str, body: Json) -> None:
        stamp = datetime.now(timezone.utc).isoformat(timespec="milliseconds")
        header = {
            "headerId": self.sent[topic],
            "timestamp": stamp.replace("+00:00", "Z"),
            "version": self._vehicle.version,
            "manufacturer": self._vehicle.manufacturer,
            "serialNumber": self._vehicle.serial,
        }
        self.sent[topic] += 1
        payload = json.dumps(header | body, separators=(",", ":")).encode()
        self._publish(self._vehicle.topic(topic), payload)

    def _node(self, order: Order, index: int, node: Node) -> Json:
        position: Json = {"x": node.x, "y": node.y, "mapId": order.map}
        if self._vehicle.major == 2:
            position["allowedDeviationXY"] = node.deviation
        else:
            position["allowedDeviationXY"] = {"a": node.deviation, "b": node.deviation, "theta": 0}
        if self._twice:
            position["allowedDeviationXy"] = node.deviation
        if node.yaw is not None:
            position["theta"] = math.remainder(node.yaw, math.tau)
            position["allowedDeviationTheta"] = _HEADING_TOLERANCE
        return {
            "nodeId": order.node_id(index),
            "sequenceId": 2 * index,
            "released": index < len(order.base),
            "nodePosition": position,
            "actions": [self._action(node.action, "HARD")] if node.action else [],
        }

    def _edge(self, order: Order, index: int, end: Node) -> Json:
        edge = {
            "edgeId": f"{order.node_id(index - 1)}-{index}",
            "sequenceId": 2 * index - 1,
            "released": index < len(order.base),
            "actions": [],
        }
        if self._vehicle.major > 2:
            return edge | {"maximumSpeed": end.speed}
        ends = {"startNodeId": order.node_id(index - 1), "endNodeId": order.node_id(index)}
        return edge | ends | {"maxSpeed": end.speed}

    def _action(self, action: Action, blocking: str) -> Json:
        written: Json = {"actionId": action.id, "actionType": action.type, "blockingType": blocking}
        if self._twice and blocking == "NONE":
            written["actionName"] = action.type
        parameters = [{"key": key, "value": value} for key, value in action.parameters.items()]
        return written | {"actionParameters": parameters}
