"""Time for the dispatcher that never runs back or leaps far, whatever the clock behind it does."""

from __future__ import annotations

_LONGEST_STEP = 5.0  # seconds; a longer one is a clock being set or a process being frozen


class Timebase:
    """Turns readings of a wall or simulation clock into steady time, from `not_before` on."""

    def __init__(self, reading: float, not_before: float) -> None:
        self._reading = reading
        self._now = max(reading, not_before)

    def steady(self, reading: float) -> float:
        step = reading - self._reading
        self._reading = reading
        self._now += min(max(step, 0.0), _LONGEST_STEP)
        return self._now

    def on_clock(self, steady: float) -> float:
        """What the clock reads at that steady time, if it runs on evenly."""
        return self._reading + steady - self._now
