"""The dispatcher's front door. It decides nothing: each event goes to its rule."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from done_cpta_ros.dispatch.books import Books, Notice
from done_cpta_ros.dispatch.changes import adoption, removal
from done_cpta_ros.dispatch.changes.objections import objections
from done_cpta_ros.dispatch.faults import poses
from done_cpta_ros.dispatch.journal.file import JournalError
from done_cpta_ros.dispatch.journal.resume import resume
from done_cpta_ros.dispatch.journal.store import Journal
from done_cpta_ros.dispatch.replanning import Replanner
from done_cpta_ros.dispatch.reports.order_feed import OrderFeed
from done_cpta_ros.dispatch.reports.order_status import OrderStatus, status_of
from done_cpta_ros.dispatch.reports.robot_state import fleet_alarm
from done_cpta_ros.dispatch.reports.routes import RouteReporter
from done_cpta_ros.dispatch.rules import (
    cancel,
    contact,
    intake,
    pause,
    results,
    stations,
    stranded,
)
from done_cpta_ros.dispatch.rules.intake import Receipt
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.dispatch.supervision import supervise
from done_cpta_ros.dispatch.traffic.desk import Desk
from done_cpta_ros.dispatch.traffic.report import jam_alarm
from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.moves import MoveReport, MovesUpdate
from done_cpta_ros.model.orders import OrderRequest
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import CapacityReport, RouteUpdate, StopReport
from done_cpta_ros.model.site import Site
from done_cpta_ros.traffic.control import EFFORT

_PURGE_PERIOD = 10.0
_MOST_CAUSES = 3  # in one refusal


class Commands(NamedTuple):
    """What to publish after a step. All of it is on disk."""

    routes: list[RouteUpdate]
    statuses: list[OrderStatus]
    notices: list[Notice]
    moves: Sequence[MovesUpdate] = ()


class Dispatcher:
    """Call `advance` with the time, then events, then `step`, all from one thread.

    Plans go through `replanner`. An operator's request that is refused raises InputError.
    """

    def __init__(
        self, site: Site, settings: Settings, journal: Journal, now: float, least_epoch: int = 0
    ) -> None:
        self.books = Books(site, settings, journal, now)
        resume(self.books)
        # Downtime does not count towards retention: a clock that was set looks just the same.
        self._downtime = max(now - journal.time, 0.0) if journal.epoch else 0.0
        journal.begin(least_epoch, now)
        self.traffic = Desk(self.books) if site.lanes else None
        if self.traffic is None:  # robots will move without it, so what was held means nothing
            self.books.unsaved_traffic = dict.fromkeys(journal.traffic_rows())
        self.replanner = Replanner(self.books)
        self.journal_trouble = ""
        self._routes = RouteReporter(self.books)
        self._feed = OrderFeed(self.books)
        self._purge_at = now

    def advance(self, now: float) -> None:
        contact.excuse_absence(self.books, now - self.books.now)
        self.books.now = now

    def submit(self, requests: Sequence[OrderRequest]) -> list[Receipt]:
        receipts = intake.submit(self.books, requests)
        for receipt in receipts:
            if receipt.refusal:
                self._feed.reject(receipt)
        return receipts

    def cancel(self, order_id: str) -> None:
        self._durably(lambda: cancel.cancel(self.books, order_id))

    def pause(self, robot: str, paused: bool, recall: bool = False) -> None:
        self._durably(lambda: pause.set_paused(self.books, robot, paused, recall))

    def set_station(self, station: str, is_open: bool) -> None:
        self._durably(lambda: stations.set_open(self.books, station, is_open))

    def resolve_stranded(self, robot: str, order_id: str, action: str) -> None:
        self._durably(lambda: stranded.resolve(self.books, robot, order_id, action))

    def locate(self, robot: str, pose: Pose) -> None:
        self._durably(lambda: poses.locate(self.books, robot, pose))

    def set_area(self, area: str, is_open: bool, polygon: Sequence[Point] = ()) -> None:
        self._durably(lambda: self._on_lanes().set_area(area, is_open, polygon))

    def take_off_floor(self, robot: str) -> None:
        self._durably(lambda: self._on_lanes().take_off_floor(robot))

    def remove_robot(self, robot: str) -> None:
        self._durably(lambda: removal.remove_joined(self.books, self.traffic, robot))

    def reload(self, site: Site) -> str:
        """Take another site and say what has changed, or raise InputError and change nothing."""
        books, desk = self.books, self.traffic
        if causes := list(islice(objections(books, desk, site), _MOST_CAUSES)):
            raise InputError("; and ".join(causes))
        books.save()
        books.journal.begin(0, books.now)  # traffic starts as after a restart, in a new epoch
        changes = adoption.adopt(books, site)
        if desk is not None:
            self.traffic = Desk(books)
            self.traffic.lost = desk.lost
        books.inform(f"the site is reloaded: {changes}")
        return changes

    def tune(self, settings: Settings) -> None:
        self.books.settings = settings
        self.books.times.switch(settings.learn)
        self.books.replan_soon()

    def move_progress(self, name: str, report: MoveReport) -> None:
        self._on_lanes().progress(name, report)

    def capacity(self, name: str, report: CapacityReport) -> None:
        """The one event that may name an unknown robot, which then joins."""
        contact.capacity(self.books, name, report)

    def odometry(self, name: str, frame: str, pose: Pose, stamp: float) -> None:
        books = self.books
        robot = books.robots[name]
        contact.heard(books, robot)
        if poses.odometry(books, robot, frame, pose, stamp) and robot.spec.arrival_tolerance:
            results.arrive(books, robot)

    def amcl_pose(self, name: str, pose: Pose, stamp: float) -> None:
        self.books.robots[name].localiser.correct(pose, stamp)

    def start_pose(self, name: str, pose: Pose) -> None:
        poses.start(self.books, self.books.robots[name], pose)

    def battery(self, name: str, percentage: float) -> None:
        robot = self.books.robots[name]
        robot.gauge.read(percentage, self.books.now)
        if robot.battery is None:
            robot.battery = robot.gauge.level(None, self.books.now)

    def condition(self, name: str, text: str) -> None:
        """What the robot says is wrong with it; empty for nothing."""
        self.books.robots[name].contact.condition = " ".join(text.split())[:200]

    def stop_result(self, name: str, report: StopReport) -> None:
        robot = self.books.robots[name]
        contact.heard(self.books, robot)
        results.receive(self.books, robot, report)

    def step(self, sweep: bool = True, effort: int = EFFORT) -> Commands:
        """Without `sweep`, statuses whose only news is a forecast are left out.

        On lanes, no further search for a robot's way starts after `effort` states.
        """
        books = self.books
        routes: list[RouteUpdate] = []
        moves: list[MovesUpdate] = []
        statuses = self._feed.rejected()
        try:
            supervise(books)
            if self.traffic:
                self.traffic.step(effort)
            books.save()
            routes = self._routes.changed()
            moves = self.traffic.moves() if self.traffic else []
            statuses += self._feed.changed(sweep)
            self._purge()
            self._note_trouble("")
        except JournalError as error:
            self._note_trouble(str(error))
        notices, books.notices = books.notices, []
        return Commands(routes, statuses, notices, moves)

    def alarms(self) -> list[str]:
        jam = jam_alarm(self.books, self.traffic) if self.traffic else ""
        return list(filter(None, (self.journal_trouble, fleet_alarm(self.books), jam)))

    def order_status(self, order_id: str) -> OrderStatus | None:
        order = self.books.order(order_id)
        return status_of(self.books, order) if order else self._feed.rejections.get(order_id)

    def list_orders(self, finished: int, offset: int, limit: int) -> list[OrderStatus]:
        """A page of the orders under way followed by the latest `finished` others."""
        books = self.books
        orders = list(islice(books.orders.values(), offset, offset + limit))
        skipped = max(offset - len(books.orders), 0)
        wanted = min(limit - len(orders), finished - skipped)
        if wanted > 0:
            settled = books.journal.settled_orders(skipped, wanted)
            orders += [order for order in settled if order.id not in books.orders]
        return [status_of(books, order) for order in orders]

    def _on_lanes(self) -> Desk:
        if self.traffic is None:
            raise InputError("the site has no lanes; set `lanes` in the site file")
        return self.traffic

    def _durably(self, change: Callable[[], None]) -> None:
        self.books.save()  # refuse before anything changes, if the disk is known to be full
        change()
        try:
            self.books.save()
        except JournalError as error:
            raise JournalError(f"{error}; the change takes effect once it can be") from None

    def _purge(self) -> None:
        books = self.books
        if books.now >= self._purge_at:
            self._purge_at = books.now + _PURGE_PERIOD
            # Ages outlast a change of clock only as far as the time is saved.
            if books.orders or books.times.unsaved:
                books.save(always=True)
            books.journal.purge(books.now - books.settings.retention_days * 86400 - self._downtime)

    def _note_trouble(self, trouble: str) -> None:
        if trouble and not self.journal_trouble:
            text = f"{trouble}; no stop is released until that is put right"
            self.books.notices.append(Notice(logging.ERROR, text))
        elif self.journal_trouble and not trouble:
            self.books.inform("the journal can be written again")
        self.journal_trouble = trouble
