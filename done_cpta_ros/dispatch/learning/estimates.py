"""Estimates from a few samples, some of which are outliers such as a blocked aisle."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import fmean, median
from typing import NamedTuple

_SPREADS = 4.5  # median absolute deviations, or about three standard ones
_LEAST_SPAN = 2.0  # seconds between the short legs and the long ones, for a slope
_LEAST_PACE = 0.6  # of a line with a delay; less is noise, and would make distance look free


class Line(NamedTuple):
    """A leg takes `delay` seconds and `pace` times its time by the robot's limits."""

    pace: float = 1.0
    delay: float = 0.0

    def at(self, nominal: float) -> float:
        return self.delay + self.pace * nominal if nominal else 0.0

    def times(self, factor: float) -> Line:
        return Line(self.pace * factor, self.delay * factor)


def spread(values: Sequence[float]) -> float:
    """The median absolute deviation."""
    middle = median(values)
    return median(abs(value - middle) for value in values)


def mean(values: Sequence[float]) -> float:
    """With outliers pulled in. Not the median, since delays are skewed and a route sums them."""
    middle, reach = median(values), _SPREADS * spread(values)
    return fmean(min(max(value, middle - reach), middle + reach) for value in values)


def line(legs: Sequence[tuple[float, ...]]) -> Line:
    """Through (nominal, actual) seconds: Tukey's resistant line, by the medians of two halves."""
    ranked = sorted(legs)
    halves = ranked[: (len(legs) + 1) // 2], ranked[len(legs) // 2 :]
    short, long = (median(leg[0] for leg in half) for half in halves)
    paces = [actual / nominal for nominal, actual in legs]
    pace = median(paces)
    if long - short >= _LEAST_SPAN:
        for _ in range(3):
            low, high = (median(actual - pace * at for at, actual in half) for half in halves)
            pace += (high - low) / (long - short)
        delay = mean([actual - pace * nominal for nominal, actual in legs])
        if delay >= 0 and pace >= _LEAST_PACE:
            return Line(pace, delay)
    if (pace := mean(paces)) > 1 and long - short < _LEAST_SPAN:  # a delay is the likelier cause
        return Line(1.0, max(mean([actual - nominal for nominal, actual in legs]), 0.0))
    return Line(max(pace, _LEAST_PACE / 2))
