"""The figures of a shift."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from done_cpta_ros.sim.shift import Shift


@dataclass(frozen=True)
class Summary:
    """Waits are in seconds, and None without orders.

    They include the orders that are still open, with their wait so far: otherwise a policy
    would look better for never serving its hardest ones.
    """

    delivered: int
    open: int
    rejected: int
    failed: int
    late: int
    orders_per_hour: float
    mean_wait: float | None
    p95_wait: float | None
    worst_wait: float | None
    travel_per_pick: float | None  # metres, to chargers and parking too, for each delivered pick
    utilisation: float  # the share of the robots' time that went to picks and deliveries
    dock_wait: float  # seconds, over all robots
    plans: int


def summarise(shift: Shift) -> Summary:
    """The figures over the whole shift."""
    waits, robots = shift.waits + shift.open_waits, shift.fleet.robots.values()
    return Summary(
        delivered=len(shift.waits),
        open=len(shift.open_waits),
        rejected=shift.counts.get("rejected", 0),
        failed=shift.counts.get("failed", 0),
        late=shift.late,
        orders_per_hour=len(shift.waits) * 3600 / shift.seconds,
        mean_wait=float(np.mean(waits)) if waits else None,
        p95_wait=float(np.percentile(waits, 95)) if waits else None,
        worst_wait=max(waits, default=None),
        travel_per_pick=sum(r.metres for r in robots) / shift.picks if shift.picks else None,
        utilisation=sum(r.busy_seconds for r in robots) / (len(robots) * shift.seconds),
        dock_wait=shift.fleet.docks.waited,
        plans=shift.counts.get("plans", 0),
    )
