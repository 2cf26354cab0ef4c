"""Time for the dispatcher that never runs back or leaps far, whatever the clock behind it does."""

from __future__ import annotations

from typing import NamedTuple

_LONGEST_STEP = 5.0  # seconds; a longer one is a clock being set or a process being frozen
_LONGEST_DOWNTIME = 30 * 86400.0  # likewise, between two runs


class ClockMark(NamedTuple):
    """How a run's steady time relates to its clock."""

    simulated: bool | None = None  # None: not known
    offset: float = 0.0  # the clock's reading less the steady time


class Timebase:
    """Turns readings of a wall or simulation clock into steady time, from `start` on."""

    def __init__(self, reading: float, start: float | None = None) -> None:
        self._reading = reading
        self._now = reading if start is None else start

    @property
    def offset(self) -> float:
        return self._reading - self._now

    def steady(self, reading: float) -> float:
        step = reading - self._reading
        self._reading = reading
        self._now += min(max(step, 0.0), _LONGEST_STEP)
        return self._now

    def on_clock(self, steady: float) -> float:
        """What the clock reads at that steady time, if it runs on evenly."""
        return steady + self.offset


def downtime(time: float, mark: ClockMark, reading: float, simulated: bool) -> float:
    """Seconds since an earlier run's steady `time`; zero if it was on another clock."""
    gap = reading - (time + mark.offset)
    same_clock = mark.simulated in (None, simulated) and 0 <= gap <= _LONGEST_DOWNTIME
    return gap if same_clock else 0.0
