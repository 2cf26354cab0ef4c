"""A seeded shift through the real dispatcher, and what it achieved."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.dispatch.journal.store import Journal
from done_cpta_ros.dispatch.records import DELIVERED
from done_cpta_ros.dispatch.replanning import Policy
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.model.orders import OrderRequest
from done_cpta_ros.model.site import Site
from done_cpta_ros.sim.fleet import AnyFleet
from done_cpta_ros.sim.outcomes import Outcome, Outcomes
from done_cpta_ros.sim.warehouse import Warehouse

_PATIENCE = 1200.0  # seconds without a pick or a delivery, beyond what the site itself explains
_LULL = 1.0  # seconds in a step while there is nothing to do
_DETOUR = 4.0  # times the straight line that a leg may take


@dataclass
class Shift:
    """The raw record of one shift. Times are virtual seconds."""

    fleet: AnyFleet
    outcomes: list[Outcome]
    plans: int
    took: float  # wall seconds
    stuck: str  # why it was given up, if it could never have ended

    @property
    def seconds(self) -> float:
        return self.fleet.now

    @property
    def delivered(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.state == DELIVERED]

    @property
    def waits(self) -> list[float]:
        """Of the delivered orders, and so far of those that are still open."""
        return [
            (self.seconds if one.finished_at is None else one.finished_at) - one.accepted_at
            for one in self.outcomes
            if one.accepted_at is not None and (one.finished_at is None or one.state == DELIVERED)
        ]


def run_shift(
    site: Site,
    policy: Policy,
    arrivals: Iterable[tuple[float, OrderRequest]],
    *,
    seconds: float = math.inf,
    settings: Settings,
    fleet: AnyFleet,
    watch: Callable[[Outcomes], object] = lambda outcomes: None,
) -> Shift:
    """Each order comes in at its time, earliest first. `watch` is called around every step.

    It ends after `seconds`, or when no order is open or still to come. Without `seconds` it
    also ends when the last orders are getting nowhere.
    """
    step = min(fleet.longest_step, max(settings.release_horizon / 2, 0.1))  # or robots would wait
    started, coming = time.perf_counter(), iter(arrivals)
    upcoming, stuck = next(coming, None), ""
    with closing(Journal()) as journal:
        dispatcher = Dispatcher(site, settings, journal, fleet.now)
        warehouse, outcomes = Warehouse(dispatcher, fleet, policy), Outcomes(dispatcher)
        watch(outcomes)
        while fleet.now < seconds - step / 2 and (upcoming or outcomes.open) and not stuck:
            orders = []
            while upcoming and upcoming[0] <= fleet.now:
                orders.append(upcoming[1])
                upcoming = next(coming, None)
            if orders:
                outcomes.submit(orders)
            steps = 1
            if upcoming and not outcomes.open and fleet.at_rest:  # most of a night, for bodies
                steps = max(int(min(_LULL, upcoming[0] - fleet.now, seconds - fleet.now) / step), 1)
            outcomes.note(warehouse.step(steps * step, sweep=False).statuses)
            watch(outcomes)
            if math.isinf(seconds) and not upcoming:
                stuck = _why_stuck(dispatcher, outcomes)
        plans = dispatcher.books.statistics.counts["plans"]
    return Shift(fleet, outcomes.all, plans, time.perf_counter() - started, stuck)


def _why_stuck(dispatcher: Dispatcher, outcomes: Outcomes) -> str:
    idle = dispatcher.books.now - outcomes.moved_at
    if idle < _PATIENCE or idle < _PATIENCE + _longest_lull(dispatcher.books):
        return ""
    statuses = list(filter(None, map(dispatcher.order_status, outcomes.open)))
    first = next((status for status in statuses if status.reason), statuses[0])
    return (
        f"nothing was picked or delivered for {idle:.0f} s, with {len(statuses)} still open; "
        f"order {first.id!r} is {first.state}{': ' if first.reason else ''}{first.reason}"
    )


def _longest_lull(books: Books) -> float:
    """Seconds that a sound site may go without a pick or a delivery: a charge and a long trip."""
    site, robots = books.site, books.site.robots.values()
    places = [pick.pose for order in books.orders.values() for pick in order.picks]
    places += [*site.chargers.values(), *(robot.start for robot in robots)]
    places += [station.pose for station in site.stations.values()]
    xs, ys = [place.x for place in places], [place.y for place in places]
    span = math.hypot(max(xs) - min(xs), max(ys) - min(ys))
    return (
        _DETOUR * span / min(robot.speed for robot in robots)
        + max(robot.battery.charge_time if robot.battery else 0.0 for robot in robots)
        + max(site.pick_time, *(station.unload_time for station in site.stations.values()))
        + books.settings.retry_delay * books.settings.max_attempts
    )
