"""What the dispatcher keeps about each robot."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from done_cpta_ros.dispatch.faults.gauge import Gauge
from done_cpta_ros.dispatch.observed import (
    Charge,
    Contact,
    Leg,
    Outlook,
    Progress,
    Scale,
    Sight,
    Trouble,
)
from done_cpta_ros.dispatch.records import Goods, PickRecord, StopRecord
from done_cpta_ros.dispatch.traffic.passage import Passage
from done_cpta_ros.floor.travel import Point, Travel
from done_cpta_ros.model.localiser import Localiser
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec

_SAME_REGION = 0.3  # metres, in which no robot gets through a wall


@dataclass(slots=True, eq=False)
class StoredRobot:
    """All that the journal holds of a robot."""

    name: str
    spec: RobotSpec
    listed: bool  # in the site file
    capacity: float
    speed: float
    localiser: Localiser  # of which its bearings and its doubt are kept
    battery: float | None = None
    stops: list[StopRecord] = field(default_factory=list)  # released
    called_off: list[StopRecord] = field(default_factory=list)  # with no answer yet
    cargo: list[Goods] = field(default_factory=list)
    turns: int = 0
    seen: bool = False  # it has had a pose, in this run or an earlier one
    paused: bool = False  # by an operator
    paused_itself: bool = False
    charger: str = ""  # that it is bound for or stands at
    parking: str = ""
    charge_to: float = 0.0  # above zero while it needs to charge


@dataclass(slots=True, eq=False, kw_only=True)
class RobotRecord(StoredRobot):
    """A robot of the site file, or one that has joined, with what this run has seen of it."""

    travel: Travel  # on the floor of its size
    contact: Contact
    leg: Leg = field(default_factory=Leg)
    sight: Sight = field(default_factory=Sight)
    gauge: Gauge = field(default_factory=Gauge)
    charge: Charge | None = None
    progress: Progress = field(default_factory=Progress)
    scale: Scale = field(default_factory=Scale)
    trouble: Trouble = field(default_factory=Trouble)
    outlook: Outlook = field(default_factory=Outlook)
    passage: Passage = field(default_factory=Passage)

    @property
    def pose(self) -> Pose | None:
        return self.localiser.pose

    @property
    def online(self) -> bool:
        return self.contact.online

    @property
    def may_return(self) -> bool:
        """False for a robot of the site file that has never been switched on."""
        return self.seen or self.online

    @property
    def load(self) -> float:
        return sum(goods.demand for goods in self.cargo) + self.scale.loose + self.scale.fixed

    @property
    def odometry_topic(self) -> str:
        return self.spec.topics.under(self.name).odom

    @property
    def drives(self) -> bool:
        """Whether stops may be released to it."""
        placed = self.pose is not None and not self.sight.blind
        return self.online and placed and not (self.paused or self.paused_itself)

    @property
    def takes_picks(self) -> bool:
        trouble, progress = self.trouble, self.progress
        unfit = trouble.resting or trouble.trial_due or trouble.on_trial or self.passage.shut_in
        return self.drives and not (unfit or progress.held or progress.stalled or self.charge_to)

    @property
    def region(self) -> int:
        """The part of its floor that it is in; -1 if that is not known."""
        known = self.pose or (self.localiser.start if self.listed else None)
        if known is None:
            return -1
        travel, point, region = self.sight.region
        if travel is not self.travel or region < 0 or math.dist(point, known.point) > _SAME_REGION:
            region = self.travel.region(known.point)
            self.sight.region = self.travel, known.point, region
        return region

    def reaches(self, point: Point) -> bool:
        region = self.travel.region(point)
        return region >= 0 and self.region in (region, -1)

    def can_take(self, pick: PickRecord) -> bool:
        """Whether it could, once it is back at work."""
        fit = pick.demand <= self.capacity and self.name not in pick.out_of_range_for
        return fit and pick.needs <= self.spec.tags and self.reaches(pick.pose.point)
