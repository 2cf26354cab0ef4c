"""A robot's pose in the site's frame, from odometry and fixes that may be late or wrong."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Collection
from typing import NamedTuple

from done_cpta_ros.model.compass import Compass
from done_cpta_ros.model.orders import MAX_COORDINATE
from done_cpta_ros.model.pose import Pose, apart, compose, origin_of

_SLACK = 1.0  # metres by which two good readings may disagree
_SPEED_MARGIN = 1.5
_RACING = 4.0  # times its speed, kept up for seconds
_DRIFT = 0.3  # the most that odometry is off, as a share of the metres driven
_SETTLE = 3.0  # seconds that a pose must hold after a jump before anything acts on it
_SPELL = 10.0  # seconds in which readings may come back, and in which nobody moves a robot by hand
_FAR = 3.0  # metres of a jump that only an operator can vouch for, as into the next aisle
_ZERO = 0.05  # metres and radians within which odometry has only just begun
_CLOCK_RESET = 3  # stamps in a row that are older than the newest one
_HISTORY = 32  # readings kept, to pair a late fix with the odometry of its moment
_SITE = Pose(0.0, 0.0)


class Bearings(NamedTuple):
    """What a restart must keep of odometry that counts from the robot's start."""

    start: Pose
    origin: Pose
    pose: Pose

    @classmethod
    def from_lists(cls, stored: list[list[float]]) -> Bearings:
        return cls(*(Pose(*map(float, pose)) for pose in stored))


class Doubt(NamedTuple):
    """Why a pose may be wrong."""

    text: str = ""
    blind: bool = False  # the robot drove on unseen, and only a fix makes up for that
    x: float = 0.0  # the sum of its localisation's jumps
    y: float = 0.0

    @property
    def metres(self) -> float:
        return math.hypot(self.x, self.y)


class _Before(NamedTuple):
    """How things stood before a jump, in case the readings come back."""

    origin: Pose
    pose: Pose
    at: float
    doubt: Doubt
    steady: bool


class Localiser:
    """Odometry in one of `frames` is used as it is. Any other counts from `start` until fixed.

    Wheels cannot jump, so when their odometry does the pose carries on from the last good one. A
    localisation can, so it is followed. Either way `doubt` then says what has happened.
    """

    def __init__(self, frames: Collection[str], start: Pose, speed: float) -> None:
        self.pose: Pose | None = None
        self.start = start
        self.speed = speed
        self.doubt = Doubt()
        self.lost = False  # only a fix or an operator can say where it is
        self.fixed = False  # by a localisation, so that the pose does not drift
        self.odometry_frame = ""  # empty while odometry is in the site's frame
        self.driven = 0.0  # metres, ever
        self.frames = frames
        self._origin = start  # of the odometry's frame, in the site's
        self._readings: deque[tuple[float, Pose]] = deque(maxlen=_HISTORY)
        self._compass = Compass(_SPELL)
        self._early_fix: Pose | None = None
        self._resumed: tuple[Bearings, bool] | None = None
        self._before: deque[_Before] = deque(maxlen=_HISTORY)
        self._jumped: Doubt | None = None  # the doubt, once a second reading confirms the jump
        self._fixed_after = 0.0  # metres driven
        self._stamp = self._steady_at = -math.inf
        self._older = 0
        self._lap = -math.inf, 0.0  # a time, and the metres driven by then
        self._heard_at = self._gap = self._pace = 0.0

    @property
    def steady(self) -> bool:
        """Whether the pose is fit to steer by, or to finish a stop by."""
        return self._heard_at >= self._steady_at and not (self.lost or self._compass.askew)

    @property
    def misgiving(self) -> str:
        """The doubt, or else a jump of the heading that may yet come back."""
        return self.doubt.text or (self._compass.askew.text if self._compass.askew else "")

    @property
    def drift(self) -> float:
        """The most metres that the pose can have drifted."""
        drifts = self.odometry_frame and not self.fixed
        return _DRIFT * (self.driven - self._fixed_after) if drifts else 0.0

    @property
    def bearings(self) -> Bearings | None:
        if self.pose is None:
            return self._resumed[0] if self._resumed else None
        return Bearings(self.start, self._origin, self.pose) if self.odometry_frame else None

    def resume(self, bearings: Bearings, busy: bool) -> None:
        """Go on from an earlier run, unless the start has been changed since."""
        if bearings.start == self.start:
            self._resumed = bearings, busy

    def odometry(self, frame: str, reading: Pose, stamp: float, now: float) -> bool:
        """Take a reading. False if it is ignored: not a number, out of date, or a lone jump."""
        stamp_gap = stamp - self._stamp if 0 < self._stamp < stamp else 0.0
        if not is_usable(reading) or self._is_out_of_date(stamp):
            return False
        # Readings that were held up on the way arrive closer together than they were made.
        gap = max(now - self._heard_at, min(stamp_gap, _SPELL / 2))
        frame = frame.lstrip("/")
        frame = "" if frame in self.frames else frame or "odom"
        good = True
        if not self._readings or frame != self.odometry_frame:
            self._begin(frame, reading, self._reach(gap))
        elif self._has_jumped(reading, gap):
            self._jump(reading, gap, now)
            good = False
        else:
            step = apart(reading, self._readings[-1][1])
            self.driven, self._pace = self.driven + step, step / max(gap, 0.01)
            if frame and not self.fixed:  # a localisation takes care of the heading
                self._check_heading(reading, max(gap, self._gap), now)
        self._readings.append((stamp, reading))
        self._heard_at, self._gap = now, gap
        if good:
            self.doubt, self._jumped = self._jumped or self.doubt, None
            self.pose = compose(self._origin, reading) if frame else reading
            self._check_speed(now)
        return good

    def correct(self, pose: Pose, stamp: float) -> None:
        """Take a fix: where a localisation had the robot at `stamp`, or now if that is zero."""
        if not is_usable(pose):
            return
        if self.pose is None or not self.odometry_frame:
            self._early_fix = pose
            return
        _, then = self._readings[-1]
        if stamp > 0:
            _, then = min(reversed(self._readings), key=lambda entry: abs(entry[0] - stamp))
        self.anchor(origin_of(then, pose))

    def anchor(self, origin: Pose) -> None:
        """Take a fix that says where the odometry's frame is."""
        if self.pose is None or not self.odometry_frame or not is_usable(origin):
            return
        pose = compose(origin, self._readings[-1][1])
        slack = _SLACK + _DRIFT * (self.driven - self._fixed_after)
        if self.lost or self.doubt.blind or not self.fixed:
            self._trust()
        elif apart(pose, self.pose) > slack:
            self.doubt = self._leap(self.pose, pose, slack)
            self._steady_at = self._heard_at + (_SETTLE if self.doubt.text else 0.0)
        self._move_to(origin)
        self.fixed = True

    def place(self, pose: Pose) -> None:
        """An operator says where the robot is now."""
        self._trust()
        if self.pose is None:
            self._early_fix = pose
        elif self.odometry_frame:
            self._move_to(origin_of(self._readings[-1][1], pose))
        else:  # the robot has the last word, and if that stays elsewhere it is a jump
            self._readings.append((self._stamp, pose))
            self.pose = pose

    def start_at(self, start: Pose) -> None:
        """The robot says where its odometry counts from. Saying it again changes nothing."""
        if start != self.start:
            self.start, self._resumed = start, None
            self._trust()
            if self.pose is None:
                self._origin = start
            elif self.odometry_frame and not self.fixed:
                self._move_to(start)

    def shift(self, x: float, y: float) -> None:
        """Take out drift that a finished stop has shown."""
        self._move_to(Pose(self._origin.x + x, self._origin.y + y, self._origin.yaw))

    def settle(self) -> None:
        """The trip in which the pose jumped is over. What nothing has made up for stays."""
        if self.steady and not self.doubt.blind and self.doubt.metres < _FAR:
            self._trust()

    def _begin(self, frame: str, reading: Pose, reach: float) -> None:
        self.odometry_frame = frame
        self._readings.clear()
        resumed, self._resumed = self._resumed, None
        if not frame:
            self.lost, self._compass.askew = False, None
            if self.fixed and self.pose and apart(self.pose, reading) > reach:
                self.doubt = self._leap(self.pose, reading, reach)
            return
        if self._early_fix is not None:
            if self.doubt.blind:
                self._trust()
            self._origin, self._early_fix = origin_of(reading, self._early_fix), None
        elif self.pose is not None:
            self._origin = origin_of(reading, self.pose)
        elif resumed is not None:
            (_, origin, pose), busy = resumed
            if not _is_zero(reading) or apart(origin, pose) <= _SLACK:
                self._origin = origin
            elif busy and apart(pose, self.start) > _SLACK:
                self._origin = pose
                self._lose("its odometry has restarted in the middle of a trip")
            else:  # as each morning: it has been switched on at its start
                self._trust()

    def _has_jumped(self, reading: Pose, gap: float) -> bool:
        last = self._readings[-1][1]
        # After a silence the robot could have driven anywhere, but hardly to zero exactly.
        silence = gap > max(0.5, 3 * self._gap)
        restarted = self.odometry_frame and silence and _is_zero(reading) and not _is_zero(last, 4)
        return bool(restarted) or apart(reading, last) > self._reach(gap)

    def _check_speed(self, now: float) -> None:
        """Steps that are each small enough may still add up to more than the robot can do."""
        (since, driven), limit = self._lap, _RACING * self.speed + _SLACK
        if now - since >= _SETTLE:
            self._lap, pace = (now, self.driven), (self.driven - driven) / (now - since)
            if pace > limit and not self.doubt.text:
                self.doubt = Doubt(f"its pose has moved at {pace:.0f} m/s, far above its speed")

    def _check_heading(self, reading: Pose, seconds: float, now: float) -> None:
        """Nothing tells whether the way is counted along the new heading, so it cannot carry on."""
        self._compass.read(self._readings[-1][1], reading, seconds, now)
        if (askew := self._compass.askew) and now - askew.since > _SPELL and not self.lost:
            self._lose(askew.text)

    def _jump(self, reading: Pose, gap: float, now: float) -> None:
        assert self.pose is not None
        relative, last = bool(self.odometry_frame), self._readings[-1][1]
        restarted = relative and _is_zero(reading)
        self._readings.clear()
        if not restarted and (before := self._come_back_to(reading, last, now)):
            self._origin = before.origin if relative else self._origin
            self.doubt, self._jumped = before.doubt, None
            self._steady_at = -math.inf if before.steady else now + _SETTLE
            if before.steady:
                self._compass.askew = None
            while self._before.pop() is not before:
                continue
            return
        if self._jumped is None:  # or the last reading was a lone one, and not worth a return
            origin = self._origin if relative else _SITE
            self._before.append(_Before(origin, self.pose, self._heard_at, self.doubt, self.steady))
        self._steady_at = now + _SETTLE
        if relative:
            self._carry_on(self.pose, reading, gap, "restarted" if restarted else "jumped")
        else:
            self._jumped = self._leap(last, reading, self._reach(gap))

    def _come_back_to(self, reading: Pose, last: Pose, now: float) -> _Before | None:
        """The likeliest of the tracks that jumps have lately broken off, if one is within reach."""
        doubt, jump = self._jumped or self.doubt, apart(reading, last)

        def metres(before: _Before) -> float:
            return apart(compose(before.origin, reading), before.pose)

        def surprise(before: _Before) -> float:
            """A localisation's old track has moved on by all that the robot has driven since."""
            x, y = last.x - doubt.x + before.doubt.x, last.y - doubt.y + before.doubt.y
            return metres(before) if self.odometry_frame else math.dist((x, y), reading.point)

        recent = (one for one in self._before if now - one.at <= _SPELL)
        near = (one for one in recent if metres(one) <= min(self._reach(now - one.at), jump))
        return min(near, key=surprise, default=None)

    def _carry_on(self, pose: Pose, reading: Pose, gap: float, how: str) -> None:
        self._origin = origin_of(reading, pose)
        what, unseen, self._pace = f"its odometry {how}", self._pace * gap, 0.0
        if gap > _SPELL and apart(pose, self.start) > _SLACK:
            self._lose(f"{what} after {gap:.0f} s of silence")
        elif unseen > _SLACK / 2:
            self._jumped = Doubt(f"{what} as it drove, so it may be {unseen:.1f} m off", blind=True)
        elif not (self._jumped or self.doubt).text:
            self._jumped = Doubt(f"{what}, and its pose carries on from the last good one")

    def _leap(self, start: Pose, end: Pose, slack: float) -> Doubt:
        """The doubt after a jump of the localisation: none, if it undoes the earlier ones."""
        earlier = self._jumped or self.doubt
        doubt = Doubt("", False, earlier.x + end.x - start.x, earlier.y + end.y - start.y)
        if doubt.metres <= slack:
            return Doubt()
        advice = "; check it, and tell it where it is" if doubt.metres >= _FAR else ""
        return doubt._replace(text=f"its pose has jumped by {doubt.metres:.1f} m{advice}")

    def _lose(self, cause: str) -> None:
        self.doubt, self.lost = Doubt(f"{cause}; tell it where it is", blind=True), True

    def _trust(self) -> None:
        self.doubt, self.lost = Doubt(), False
        self._jumped, self._steady_at, self._compass.askew = None, -math.inf, None
        self._before.clear()

    def _move_to(self, origin: Pose) -> None:
        self._origin, self._fixed_after = origin, self.driven
        self.pose = compose(origin, self._readings[-1][1])

    def _reach(self, seconds: float) -> float:
        return _SLACK + _SPEED_MARGIN * self.speed * seconds

    def _is_out_of_date(self, stamp: float) -> bool:
        if 0 < stamp < self._stamp:
            self._older += 1
            if self._older < _CLOCK_RESET:
                return True
            while len(self._readings) > 1:  # their stamps are of another clock
                self._readings.popleft()
        self._stamp, self._older = stamp, 0
        return False


def is_usable(pose: Pose) -> bool:
    inside = abs(pose.x) <= MAX_COORDINATE and abs(pose.y) <= MAX_COORDINATE
    return inside and math.isfinite(pose.yaw)


def _is_zero(reading: Pose, times: float = 1.0) -> bool:
    return max(map(abs, reading)) <= times * _ZERO
