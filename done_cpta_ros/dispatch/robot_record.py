"""What the dispatcher keeps about each robot."""

from __future__ import annotations

from dataclasses import dataclass, field

from done_cpta_ros.dispatch.localisation import Localiser
from done_cpta_ros.dispatch.observed import Contact, Outlook, Progress, Scale, Trouble
from done_cpta_ros.dispatch.records import Goods, StopRecord
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec


@dataclass(slots=True, eq=False)
class StoredRobot:
    """All that the journal holds of a robot."""

    name: str
    spec: RobotSpec
    listed: bool  # in the site file
    capacity: float
    speed: float
    battery: float | None = None
    stops: list[StopRecord] = field(default_factory=list)  # released
    called_off: list[StopRecord] = field(default_factory=list)  # with no answer yet
    cargo: list[Goods] = field(default_factory=list)
    turns: int = 0
    paused: bool = False  # by an operator
    paused_itself: bool = False
    charger: str = ""  # that it is bound for or stands at
    parking: str = ""
    charge_to: float = 0.0  # above zero while it needs to charge


@dataclass(slots=True, eq=False, kw_only=True)
class RobotRecord(StoredRobot):
    """A robot of the site file, or one that has joined, with what this run has seen of it."""

    localiser: Localiser
    contact: Contact
    progress: Progress = field(default_factory=Progress)
    scale: Scale = field(default_factory=Scale)
    trouble: Trouble = field(default_factory=Trouble)
    outlook: Outlook = field(default_factory=Outlook)

    @property
    def pose(self) -> Pose | None:
        return self.localiser.pose

    @property
    def online(self) -> bool:
        return self.contact.online

    @property
    def load(self) -> float:
        return sum(goods.demand for goods in self.cargo) + self.scale.loose + self.scale.fixed

    @property
    def drives(self) -> bool:
        """Whether stops may be released to it."""
        return self.online and not (self.paused or self.paused_itself or self.pose is None)

    @property
    def takes_picks(self) -> bool:
        troubled = self.progress.held or self.progress.stalled or self.trouble.failures > 0
        return self.drives and not (troubled or self.charge_to)
