"""What the dispatcher keeps about each order and each robot."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from done_cpta_ros.dispatch.localisation import Localiser
from done_cpta_ros.dispatch.orders import OrderRequest
from done_cpta_ros.dispatch.routes import StopReport
from done_cpta_ros.dispatch.site import Pose, RobotSpec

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
    out_of_range_for: frozenset[str] = frozenset()
    available_at: float = -math.inf
    unplanned_because: str = ""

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
    report: StopReport | None = None  # came before the result of an earlier stop


@dataclass(slots=True, eq=False)
class Progress:
    """How a robot is getting on with its first released stop."""

    stop_id: str = ""
    anchor: Pose | None = None  # where it was when it last moved
    moved_at: float = 0.0
    deadline: float = math.inf
    held: bool = False
    stalled: bool = False
    stalled_at: float = 0.0
    freed_at: float = -math.inf  # when it last stopped being held
    free_at: float = 0.0  # as last forecast


@dataclass(slots=True, eq=False)
class RobotRecord:
    """A robot of the site file, or one that has joined."""

    name: str
    spec: RobotSpec
    listed: bool  # in the site file
    localiser: Localiser
    capacity: float
    speed: float
    heard_at: float
    stops: list[StopRecord] = field(default_factory=list)  # released
    called_off: list[StopRecord] = field(default_factory=list)  # with no answer yet
    cargo: list[Goods] = field(default_factory=list)
    turns: int = 0
    paused: bool = False  # by an operator
    charger: str = ""  # that it is bound for or stands at
    parking: str = ""
    charge_to: float = 0.0  # above zero while it needs to charge
    # Not journalled:
    forecast: list[StopRecord] = field(default_factory=list)
    progress: Progress = field(default_factory=Progress)
    expected: dict[str, float] = field(default_factory=dict)  # delivery times by order
    online: bool = True
    online_since: float = -math.inf
    paused_itself: bool = False
    battery: float | None = None
    reported_load: float | None = None  # not yet compared with the books
    cargo_changed_at: float = -math.inf
    loose_load: float = 0.0  # reported, of no order, and to be left at the next station
    fixed_load: float = 0.0  # reported, of no order, and still there after a delivery
    unloaded_loose: bool = False
    busy_at: float = -math.inf  # when it last had a released stop
    failures: int = 0  # in a row, at stops other than picks
    failed_at: str = ""  # the target of the latest of those
    rest_until: float = -math.inf
    check_at: float = -math.inf

    @property
    def pose(self) -> Pose | None:
        return self.localiser.pose

    @property
    def load(self) -> float:
        return sum(goods.demand for goods in self.cargo) + self.loose_load + self.fixed_load

    @property
    def drives(self) -> bool:
        """Whether stops may be released to it."""
        return self.online and not (self.paused or self.paused_itself or self.pose is None)

    @property
    def takes_picks(self) -> bool:
        troubled = self.progress.held or self.progress.stalled or self.failures > 0
        return self.drives and not (troubled or self.charge_to)
