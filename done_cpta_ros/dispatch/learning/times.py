"""The times that plans and forecasts use: the site file's, until samples say otherwise."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Mapping
from statistics import median
from typing import Any, NamedTuple, TypeVar

from done_cpta_ros.dispatch.learning.estimates import Line, line, mean, spread
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.model.motion import Motion
from done_cpta_ros.model.site import Site

LEG, PICKING, SLIP = "leg", "picking", "slip"
UNLOADING, CHANGEOVER, QUEUEING = "unloading", "changeover", "queueing"
FLEET = ""  # in place of a robot's or a station's name
_KEPT, _KEPT_FOR_FLEET = 40, 120  # the latest samples
_ENOUGH = 3  # samples, so that one outlier is outvoted
_OWN_LINE, _STEADY = 8, 0.06  # legs, and their spread about a line, that show it to be its own
_SURE = 4.0  # spreads, or nearly three standard deviations
_LATEST_SLIPS, _SLIPS = 25, (0.5, 3.0)
_BODY = 0.5  # seconds of delay a leg, which only a robot with a body has

Sample = tuple[float, ...]
Answer = TypeVar("Answer")


class Dock(NamedTuple):
    """A station as robots find it."""

    unload_time: float
    docks: int  # 0 for no limit
    changeover: float
    queueing: float  # seconds lost in the approach, beyond the queue that plans expect


class Times:
    """With `learns` off it keeps no samples, and gives what the site file says."""

    def __init__(self, site: Site, learns: bool) -> None:
        self.learns = learns
        self.unsaved = False
        self._samples: dict[tuple[str, str], deque[Sample]] = {}
        self._known: dict[str, dict[Hashable, Any]] = defaultdict(dict)  # by name and question
        self._unused = 0  # samples since all was last worked out
        self.use(site)

    def use(self, site: Site) -> None:
        self.site, specs = site, site.robots.values()
        self._has_bodies = any(spec.acceleration or spec.turn_rate for spec in specs)
        # Until it is learned: the time to turn, and to drive two bodies' lengths.
        seconds = [spec.motion.with_body().seconds(4 * spec.radius) for spec in specs]
        self._changeover = mean(seconds or [_BODY])
        self._known.clear()

    def switch(self, learns: bool) -> None:
        self.learns = learns
        self._known.clear()

    def add(self, kind: str, name: str, *sample: float) -> None:
        """The others take up the fleet's new figures less often the more of them there are."""
        if not self.learns:
            return
        for owner in {name, FLEET}:
            self._series(kind, owner).append(tuple(round(value, 3) for value in sample))
        self._known.pop(name, None)
        self.unsaved, self._unused = True, self._unused + 1
        if self._unused >= min(len(self._known), self.count(LEG, FLEET)):
            self._known.clear()
            self._unused = 0

    def forget(self, name: str, *kinds: str) -> None:
        for kind in kinds:
            self.unsaved |= bool(self._samples.pop((kind, name), None))
        self._known.clear()

    def count(self, kind: str, name: str) -> int:
        return len(self._samples.get((kind, name), ())) if self.learns else 0

    @property
    def knows_legs(self) -> bool:
        return self.count(LEG, FLEET) >= 2 * _ENOUGH

    def line(self, name: str) -> Line:
        return self._answer(name, LEG, self._line)

    def motion(self, robot: RobotRecord) -> Motion:
        """A pace stretches time, so it divides an acceleration twice."""
        known = self._known[robot.name]
        if (motion := known.get(robot.speed)) is None:
            (pace, delay), spec = self.line(robot.name), robot.spec
            acceleration = spec.acceleration and spec.acceleration / pace**2
            turn_rate = spec.turn_rate and spec.turn_rate / pace
            motion = known[robot.speed] = Motion(robot.speed / pace, acceleration, turn_rate, delay)
        return motion

    def pick_time(self, robot: str = FLEET) -> float:
        return self._answer(robot, PICKING, self._pick_time)

    def dock(self, station: str) -> Dock:
        return self._answer(station, UNLOADING, self._dock)

    def slip(self) -> float:
        """By what factor later orders, joining a route, stretch the part that is not released."""
        return self._answer(FLEET, SLIP, self._slip)

    def row(self) -> dict[str, Any]:
        self.unsaved = False
        return {"samples": [[*key, list(series)] for key, series in self._samples.items()]}

    def restore(self, row: Mapping[str, Any]) -> None:
        for kind, name, samples in row.get("samples", ()):
            self._series(kind, name).extend(map(tuple, samples))

    def _series(self, kind: str, name: str) -> deque[Sample]:
        kept = _KEPT_FOR_FLEET if name == FLEET else _KEPT
        return self._samples.setdefault((kind, name), deque(maxlen=kept))

    def _answer(self, name: str, question: str, work_out: Callable[[str], Answer]) -> Answer:
        known = self._known[name]
        if question not in known:
            known[question] = work_out(name)
        answer: Answer = known[question]
        return answer

    def _mean(self, kind: str, name: str, otherwise: float) -> float:
        if self.count(kind, name) < _ENOUGH:
            return otherwise
        return mean([sample[0] for sample in self._samples[kind, name]])

    def _pick_time(self, robot: str) -> float:
        return self._mean(
            PICKING, robot, self.site.pick_time if robot == FLEET else self.pick_time()
        )

    def _dock(self, station: str) -> Dock:
        """Where bodies come, a station without berths is one dock, whatever it claims."""
        spec = self.site.stations[station]
        unload_time = self._mean(UNLOADING, station, spec.unload_time)
        queueing = max(self._mean(QUEUEING, station, self._mean(QUEUEING, FLEET, 0.0)), 0.0)
        if not (self._has_bodies or self.line(FLEET).delay >= _BODY):
            return Dock(unload_time, spec.docks, 0.0, queueing)
        usual = self._mean(CHANGEOVER, FLEET, self._changeover)
        changeover = self._mean(CHANGEOVER, station, usual)
        return Dock(unload_time, len(spec.berths) or 1, changeover, queueing)

    def _slip(self, _: str) -> float:
        """The median, so that as many orders come before their forecast as after it."""
        if self.count(SLIP, FLEET) < 2 * _ENOUGH:
            return 1.0
        latest = [slip for (slip,) in self._samples[SLIP, FLEET]][-_LATEST_SLIPS:]
        return min(max(median(latest), _SLIPS[0]), _SLIPS[1])

    def _line(self, name: str) -> Line:
        count = self.count(LEG, name)
        if count < _ENOUGH:
            return Line() if name == FLEET else self.line(FLEET)
        legs = self._samples[LEG, name]
        own = line(legs)
        if name == FLEET:
            return own
        # In traffic a few legs say more about luck than about the robot, so it has the fleet's
        # line, scaled by as much of its difference as stands out from the noise.
        noise = spread([actual / own.at(nominal) for nominal, actual in legs])
        if noise == 0 or (noise <= _STEADY and count >= _OWN_LINE):
            return own
        fleet = self.line(FLEET)
        ratios = [actual / fleet.at(nominal) for nominal, actual in legs]
        difference, doubt = mean(ratios) - 1, (_SURE * spread(ratios)) ** 2 / (count - 2)
        return fleet.times(1 + difference * difference**2 / (difference**2 + doubt + 1e-9))
