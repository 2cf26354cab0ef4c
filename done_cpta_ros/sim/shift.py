"""A seeded shift through the real dispatcher, and what it achieved."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field

from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.dispatch.journal.store import Journal
from done_cpta_ros.dispatch.records import DELIVERED
from done_cpta_ros.dispatch.replanning import Policy
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.model.site import Site
from done_cpta_ros.sim.fleet import Fleet
from done_cpta_ros.sim.orders import OrderStream
from done_cpta_ros.sim.warehouse import Warehouse


@dataclass
class Shift:
    """The raw record of one shift. Times are virtual seconds."""

    seconds: float
    fleet: Fleet
    delivered_at: list[float] = field(default_factory=list)
    waits: list[float] = field(default_factory=list)  # of the delivered orders, in that order
    open_waits: list[float] = field(default_factory=list)  # so far, of those left at the end
    backlog: list[int] = field(default_factory=list)  # open orders after each step
    picks: int = 0  # of the delivered orders
    late: int = 0
    counts: dict[str, int] = field(default_factory=dict)


def run_shift(
    site: Site,
    policy: Policy,
    stream: OrderStream,
    *,
    seconds: float,
    orders_per_hour: float,
    settings: Settings,
    fleet: Fleet,
    progress: Callable[[float], object] = lambda now: None,
) -> Shift:
    """Orders come at random, at the given mean rate, for the whole shift."""
    step = min(1.0, settings.release_horizon / 2)  # or robots would wait for the dispatcher
    shift = Shift(seconds, fleet)
    with closing(Journal()) as journal:
        dispatcher = Dispatcher(site, settings, journal, fleet.now)
        warehouse = Warehouse(dispatcher, fleet, policy)
        books = dispatcher.books
        next_order_at = stream.gap(orders_per_hour / 3600)
        while fleet.now < seconds - step / 2:
            orders = []
            while next_order_at <= fleet.now:
                orders.append(stream.next_order())
                next_order_at += stream.gap(orders_per_hour / 3600)
            if orders:
                dispatcher.submit(orders)
            for status in warehouse.step(step, sweep=False).statuses:
                if status.state == DELIVERED:
                    shift.delivered_at.append(fleet.now)
                    shift.waits.append(status.waited)
                    shift.picks += len(status.picks)
                    shift.late += status.late
            shift.backlog.append(len(books.orders))
            progress(fleet.now)
        left = (order for order in books.orders.values() if not order.outcome)
        shift.open_waits = [fleet.now - order.accepted_at for order in left]
        shift.counts = dict(books.statistics.counts)
    return shift
