"""What the dispatcher keeps about orders, their goods and the stops that move them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from done_cpta_ros.model.orders import OrderRequest
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import StopReport

# States of a pick. The last three are also the outcomes of an order.
OPEN, RELEASED, ON_BOARD, WRITTEN_OFF = "open", "released", "on_board", "written_off"
DELIVERED, CANCELLED, FAILED = "delivered", "cancelled", "failed"
UNDER_WAY = frozenset({OPEN, RELEASED, ON_BOARD})

KILOGRAM_SLACK = 1e-9  # for sums of floats that are compared with a capacity


@dataclass(slots=True, eq=False)
class OrderRecord:
    """An accepted order."""

    request: OrderRequest
    accepted_at: float
    station: str  # named by the order, or fixed at its first release; else empty
    picks: list[PickRecord] = field(default_factory=list)
    outcome: str = ""  # once set, it never changes
    reason: str = ""
    finished_at: float = 0.0
    surplus: float = 0.0
    warning: str = ""  # why its goods may not be where the books have them
    # Not journalled: when the stops then released would end, and when the order would.
    first_forecast: tuple[float, float] = (0.0, 0.0)
    forecast_made_at: float = 0.0

    @property
    def id(self) -> str:
        return self.request.id

    @property
    def due_at(self) -> float:
        return self.accepted_at + self.request.due_in if self.request.due_in else math.inf

    @property
    def under_way(self) -> bool:
        """Whether goods are still to be moved, which may be so after a cancel or a failure."""
        return any(pick.state in UNDER_WAY for pick in self.picks)

    def look_up_needs(self, needs: Mapping[str, frozenset[str]]) -> None:
        """From the site's, which may have changed since the order was accepted."""
        for pick in self.picks:
            pick.needs = needs.get(self.request.picks[pick.index].location, frozenset())

    def add_pick(self, pose: Pose) -> PickRecord:
        index = len(self.picks)
        pick = PickRecord(self, index, f"{index}:{self.id}", pose, self.request.picks[index].demand)
        self.picks.append(pick)
        return pick


@dataclass(slots=True, eq=False)
class PickRecord:
    """One pick of an accepted order."""

    order: OrderRecord
    index: int
    key: str  # unique over all orders, which a pick's id need not be
    pose: Pose
    demand: float
    state: str = OPEN
    robot: str = ""  # while open, the robot whose forecast holds it
    failed_by: tuple[str, ...] = ()
    # Not journalled:
    needs: frozenset[str] = frozenset()  # the tags that its location asks for
    out_of_range_for: frozenset[str] = frozenset()
    available_at: float = -math.inf
    unplanned_because: str = ""
    cut_off_by: str = ""  # the closed area or the robot that bars the way to it
    failure: str = ""  # the latest, in words
    proof: int = 0  # failures whose robot went on to pick something else

    @property
    def id(self) -> str:
        return self.order.request.pick_id(self.index)


@dataclass(slots=True, eq=False)
class Goods:
    """What one pick stop puts on board."""

    order: str
    index: int
    demand: float
    turn: int = 0  # of that stop
    surplus: bool = False  # the order no longer counts on them, but they must leave the robot


@dataclass(slots=True, eq=False)
class StopRecord:
    """A stop in a robot's forecast, or one that has been released to it."""

    id: str
    kind: str
    target: str
    pose: Pose
    orders: tuple[str, ...] = ()  # never changes after release: the robot unloads by this list
    goods: Goods | None = None  # of a pick
    location: str = ""
    turn: int = 0  # counts the robot's released stops
    called_off_at: float | None = None
    # Not journalled:
    pick: PickRecord | None = None  # while in the forecast
    wait: float = 0.0  # expected in the queue for a dock
    report: StopReport | None = None  # came before an earlier result, or before its poses
    reported_at: float = 0.0
    released_at: float = -math.inf
