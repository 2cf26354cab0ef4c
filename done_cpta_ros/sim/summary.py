"""The figures of a shift."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from done_cpta_ros.dispatch.records import FAILED
from done_cpta_ros.dispatch.reports.order_status import REJECTED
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
    makespan: float | None  # when the last delivery was made
    mean_wait: float | None
    p95_wait: float | None
    worst_wait: float | None
    travel_per_pick: float | None  # metres, to chargers and parking too, for each delivered pick
    utilisation: float  # the share of the robots' time that went to picks and deliveries
    dock_wait: float  # seconds, over all robots
    traffic_wait: float | None  # likewise, and it includes `dock_wait`; None for points
    traffic_share: float | None  # of the time that went to picks and deliveries
    contacts: int | None
    plans: int
    stuck: bool  # it was given up, since it could not end
    seconds: float  # of the wall clock, without compilation


def summarise(shift: Shift) -> Summary:
    """The figures over the whole shift."""
    waits, delivered, robots = shift.waits, shift.delivered, shift.fleet.robots.values()
    states = Counter(outcome.state for outcome in shift.outcomes)
    picks = sum(outcome.picked for outcome in delivered)
    seconds, busy = max(shift.seconds, 1e-9), sum(robot.busy_seconds for robot in robots)
    dock_wait, lost, contacts = shift.fleet.hindrance()
    return Summary(
        delivered=len(delivered),
        open=len(waits) - len(delivered),
        rejected=states[REJECTED],
        failed=states[FAILED],
        late=sum(outcome.late for outcome in delivered),
        orders_per_hour=len(delivered) * 3600 / seconds,
        makespan=max((outcome.finished_at or 0.0 for outcome in delivered), default=None),
        mean_wait=float(np.mean(waits)) if waits else None,
        p95_wait=float(np.percentile(waits, 95)) if waits else None,
        worst_wait=max(waits, default=None),
        travel_per_pick=sum(robot.metres for robot in robots) / picks if picks else None,
        utilisation=busy / (len(robots) * seconds),
        dock_wait=dock_wait,
        traffic_wait=lost,
        traffic_share=None if lost is None else lost / max(busy, 1e-9),
        contacts=None if contacts is None else len(contacts),
        plans=shift.plans,
        stuck=bool(shift.stuck),
        seconds=shift.took,
    )
