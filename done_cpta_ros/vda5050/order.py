"""A VDA 5050 order of any version: a line of nodes, each with the edge that leads to it."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.routes import RouteStop

PICK, DROP, START_CHARGING = "pick", "drop", "startCharging"
CANCEL, STATE_REQUEST, STOP_CHARGING = "cancelOrder", "stateRequest", "stopCharging"
CLEAR = "clearInstantActions"


class Action(NamedTuple):
    id: str
    type: str
    parameters: dict[str, object]


class Node(NamedTuple):
    x: float
    y: float
    speed: float
    deviation: float
    stop_id: str = ""  # of the stop that is done here
    move: int = 0  # on lanes, the move that ends here
    yaw: float | None = None
    action: Action | None = None

    @property
    def point(self) -> Point:
        return (self.x, self.y)


def new_id() -> str:
    return uuid.uuid4().hex[:12]


@dataclass(frozen=True)
class Order:
    """An order as of its latest update. Nodes are numbered from 0, across updates."""

    id: str
    map: str
    base: tuple[Node, ...]
    horizon: tuple[Node, ...] = ()
    update: int = 0
    stitch: int = 0  # the node with which the latest update begins
    stop: RouteStop | None = None  # the latest whose action is in the base
    loads: int | None = None  # on the vehicle before that action
    received: bool = False  # some update of it has been
    cancelled: bool = False
    failure: str = ""  # for the stop in hand, once the vehicle has given the order up

    @property
    def end(self) -> Node:
        return self.base[-1]

    def node_id(self, index: int) -> str:
        return f"{self.id}.{index}"

    def action_id(self, stop: RouteStop) -> str:
        return f"{self.id}.{stop.kind}.{stop.id}"

    def index_of(self, node_id: str) -> int:
        """-1 for a node that is not in the base."""
        order, _, index = node_id.partition(".")
        known = order == self.id and index.isdecimal() and len(index) < 10
        return int(index) if known and int(index) < len(self.base) else -1

    def extended(self, nodes: Sequence[Node]) -> Order:
        """The next update."""
        stitch = len(self.base) - 1
        return replace(self, base=(*self.base, *nodes), update=self.update + 1, stitch=stitch)
