"""The live state that every rule reads and writes, and what has changed in it."""

from __future__ import annotations

import logging
import math
from typing import NamedTuple

from done_cpta_ros.dispatch.journal.rows import Row
from done_cpta_ros.dispatch.journal.store import Journal
from done_cpta_ros.dispatch.learning.times import Times
from done_cpta_ros.dispatch.observed import Contact
from done_cpta_ros.dispatch.records import (
    DELIVERED,
    FAILED,
    OPEN,
    WRITTEN_OFF,
    Goods,
    OrderRecord,
    PickRecord,
)
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.dispatch.statistics import Statistics
from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.localiser import Localiser
from done_cpta_ros.model.site import RobotSpec, Site


class Notice(NamedTuple):
    """A line for the log, with a level of the `logging` module."""

    level: int
    text: str


class Books:
    """Orders under way, robots and closed stations. Finished orders live in the journal alone."""

    def __init__(self, site: Site, settings: Settings, journal: Journal, now: float) -> None:
        self.site = site
        self.settings = settings
        self.journal = journal
        self.now = now
        self.statistics = Statistics(now)
        self.times = Times(site, settings.learn)
        self.docks_freed_at: dict[Point, float] = {}
        self.orders: dict[str, OrderRecord] = {}
        self.open_picks: dict[str, PickRecord] = {}
        self.robots: dict[str, RobotRecord] = {}
        self.removed_at: dict[str, float] = {}  # by robot
        self.closed: set[str] = set()
        self.reached: dict[tuple[float, int], frozenset[str]] = {}  # stations by radius and region
        self.out_of_reach: set[Point] = set()  # berths, chargers and parking that traffic rules out
        self.notices: list[Notice] = []
        self.replan_at = math.inf
        self.planned_at = -math.inf  # when the latest plan was begun
        self.forecasts_as_of = -math.inf  # when the one in force was

        # Dicts, not sets, so that a seeded run repeats.
        self.changed_orders: dict[str, OrderRecord] = {}
        self.changed_routes: dict[str, RobotRecord] = {}
        self._unsaved_orders: dict[str, OrderRecord] = {}
        self._unsaved_robots: dict[str, RobotRecord] = {}
        self.unsaved_traffic: dict[str, Row | None] = {}  # None for a row that is to go
        self._removed: set[str] = set()
        self._saved_closed: set[str] = set()
        self._ids = 0

    def new_id(self) -> str:
        """An id that no run of this journal has used."""
        self._ids += 1
        return f"{self.journal.epoch:x}-{self._ids}"

    def add_robot(self, name: str, spec: RobotSpec) -> RobotRecord:
        localiser = Localiser(self.site.frames_of(spec), spec.start, spec.speed)
        listed, contact = name in self.site.robots, Contact(self.now)
        robot = RobotRecord(
            name,
            spec,
            listed,
            spec.capacity,
            spec.speed,
            localiser,
            travel=self.site.travel_of(spec),
            contact=contact,
        )
        self.robots[name] = self.changed_routes[name] = robot
        return robot

    def drop_robot(self, robot: RobotRecord) -> None:
        for records in (self.robots, self.changed_routes, self._unsaved_robots):
            records.pop(robot.name, None)
        self._removed.add(robot.name)
        self.removed_at[robot.name] = self.now

    def robot(self, name: str) -> RobotRecord:
        """The robot that an operator has named."""
        if name not in self.robots:
            raise InputError(f"unknown robot {name!r}")
        return self.robots[name]

    def add_order(self, order: OrderRecord) -> None:
        order.look_up_needs(self.site.needs)
        self.orders[order.id] = self.changed_orders[order.id] = order
        self.open_picks.update((pick.key, pick) for pick in order.picks if pick.state == OPEN)

    def order(self, order_id: str) -> OrderRecord | None:
        """The order, whether under way or finished."""
        return self.orders.get(order_id) or self.journal.order(order_id)

    def pick_of(self, goods: Goods) -> PickRecord | None:
        """None once the order has passed its retention time."""
        order = self.order(goods.order)
        if order is None or goods.index >= len(order.picks):
            return None
        pick = order.picks[goods.index]
        return pick if pick.demand == goods.demand else None

    def move(self, pick: PickRecord, state: str, robot: str = "") -> None:
        """Put a pick in a new state, and finish its order if that was the last."""
        if pick.state == OPEN and pick.robot:
            self.reroute(self.robots[pick.robot])
        pick.state, pick.robot = state, robot
        order = pick.order
        self.touch_order(order)
        if state == OPEN:
            self.open_picks[pick.key] = pick
            self.replan_soon()
            return
        self.open_picks.pop(pick.key, None)
        if not order.outcome and not order.under_way:
            lost = [other.id for other in order.picks if other.state == WRITTEN_OFF]
            reason = f"goods were written off: {', '.join(lost)}" if lost else ""
            self.finish(order, FAILED if lost else DELIVERED, reason)

    def finish(self, order: OrderRecord, outcome: str, reason: str) -> None:
        order.outcome, order.reason, order.finished_at = outcome, reason, self.now
        self.statistics.finish(order)
        self.touch_order(order)

    def touch_order(self, order: OrderRecord) -> None:
        """The order must be saved and its status published."""
        self.orders[order.id] = order
        self._unsaved_orders[order.id] = self.changed_orders[order.id] = order

    def touch_robot(self, robot: RobotRecord) -> None:
        """The robot must be saved and its route published."""
        self._unsaved_robots[robot.name] = robot
        self.reroute(robot)

    def reroute(self, robot: RobotRecord) -> None:
        """The robot's forecast may no longer hold."""
        self.changed_routes[robot.name] = robot
        robot.outlook.check_at = -math.inf

    def replan_soon(self) -> None:
        """For new work, or a change in who can take it."""
        self.replan_by(self.now + self.settings.gather_time)

    def replan_in_turn(self) -> None:
        """For news that comes all the time in a large fleet."""
        self.replan_by(max(self.now, self.planned_at + self.settings.replan_interval))

    def replan_by(self, time: float) -> None:
        self.replan_at = min(self.replan_at, time)

    def inform(self, text: str) -> None:
        self.notices.append(Notice(logging.INFO, text))

    def warn(self, text: str) -> None:
        self.notices.append(Notice(logging.WARNING, text))

    def save(self, *new_orders: OrderRecord, always: bool = False) -> None:
        """Put every change on disk in one transaction, or raise JournalError and keep it."""
        orders = [*self._unsaved_orders.values(), *new_orders]
        robots, traffic = self._unsaved_robots.values(), self.unsaved_traffic
        changed = orders or robots or traffic or self._removed or self.closed != self._saved_closed
        if not (always or changed):
            return
        self.journal.write(self.now, orders, robots, self.closed, traffic.items(), self._removed)
        self._removed.clear()
        traffic.clear()
        if always and self.times.unsaved:
            self.journal.write_learned(self.times.row())
        for order in self._unsaved_orders.values():
            if not order.under_way:
                del self.orders[order.id]
        self._unsaved_orders.clear()
        self._unsaved_robots.clear()
        self._saved_closed = set(self.closed)
