"""A battery's level, from readings that may count to 100, be wrong for a moment, or stop."""

from __future__ import annotations

import math
from dataclasses import dataclass

_FULL = 1.01
_STEP = 0.03  # a larger change is believed only once it has held
_HOLD = 3.0  # seconds
_SPELL = 10.0  # seconds of readings above 1 that may be a glitch rather than a scale
_STALE = 60.0
_FAR_ABOVE = 20.0


@dataclass(slots=True, eq=False)
class Gauge:
    """Readings go in at `read`, and `level` gives what is believed."""

    heard_at: float = math.inf  # of the latest usable reading
    percent: bool = False  # the robot counts from 0 to 100
    refused: float | None = None  # the latest reading that is on neither scale
    told: tuple[str, ...] = ()  # what the log has said of it
    driven: float = 0.0  # the robot's metres at the latest check
    _reading: float | None = None
    _differs_since: float = math.inf
    _fraction: float | None = None  # the last reading before those above 1
    _above_since: float = math.inf  # the first of the readings in a row that are above 1
    _last_above: float = 0.0
    _above: float = 0.0  # the latest of them
    _sure: bool = False  # that it counts to 100
    _between: bool = False  # a reading between 0 and 1 has come since

    def read(self, value: float, now: float) -> None:
        if not 0 <= value <= 100 * _FULL:
            self.refused = None if math.isnan(value) else value  # NaN means "not measured"
            return
        if value > _FULL:
            if not self.percent:
                self.percent, self._fraction = True, self._reading
            self._above_since, self._last_above = min(self._above_since, now), now
            self._above, self._between = value, False
            self._sure |= now - self._above_since > _SPELL
        else:
            self._above_since, self._between = math.inf, self._between or 0 < value < 1
            self.percent &= not self._was_a_glitch(value, now)
        self._reading = min(value / 100 if self.percent else value, 1.0)
        self.heard_at, self.refused = now, None

    def level(self, believed: float | None, now: float) -> float | None:
        if self._reading is None or self.is_stale(now):
            return believed
        if believed is not None and abs(self._reading - believed) > _STEP:
            self._differs_since = min(self._differs_since, now)
            if now - self._differs_since < _HOLD:
                return believed
        self._differs_since = math.inf
        return self._reading

    def gains_nothing(self) -> None:
        """A 1 that came from far above, and that no charger raises, is a full battery."""
        if self._above > _FAR_ABOVE and self._above_since == math.inf:
            self.percent = self._sure = False

    def is_stale(self, now: float) -> bool:
        return now - self.heard_at > _STALE

    def _was_a_glitch(self, value: float, now: float) -> bool:
        """Whether the readings above 1 came from a robot that does count from 0 to 1.

        A base that counts to 100 does pass 1 on its way down, but not from far above.
        """
        leapt = self._above > _FAR_ABOVE
        if now - self._last_above > _STALE and self._between:
            return leapt or not self._sure
        as_before = self._fraction is not None and abs(value - self._fraction) <= _STEP
        return as_before and not self._sure and value > 0 and (value != 1 or leapt)
