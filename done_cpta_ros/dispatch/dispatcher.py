"""The dispatcher's front door. It decides nothing: each event goes to its rule."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from done_cpta_ros.dispatch.books import Books, Notice
from done_cpta_ros.dispatch.journal.file import JournalError
from done_cpta_ros.dispatch.journal.resume import resume
from done_cpta_ros.dispatch.journal.store import Journal
from done_cpta_ros.dispatch.replanning import Replanner
from done_cpta_ros.dispatch.reports.order_feed import OrderFeed
from done_cpta_ros.dispatch.reports.order_status import OrderStatus, status_of
from done_cpta_ros.dispatch.reports.routes import RouteReporter
from done_cpta_ros.dispatch.rules import (
    cancel,
    charging,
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
from done_cpta_ros.model.orders import OrderRequest
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import CapacityReport, RouteUpdate, StopReport
from done_cpta_ros.model.site import Site

_PURGE_PERIOD = 10.0


class Commands(NamedTuple):
    """What to publish after a step. All of it is on disk."""

    routes: list[RouteUpdate]
    statuses: list[OrderStatus]
    notices: list[Notice]


class Dispatcher:
    """Call `advance` with the time, then events, then `step`, all from one thread.

    Plans go through `replanner`. An operator's request that is refused raises InputError.
    """

    def __init__(
        self, site: Site, settings: Settings, journal: Journal, now: float, least_epoch: int = 0
    ) -> None:
        self.books = Books(site, settings, journal, now)
        resume(self.books)
        journal.begin(least_epoch)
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

    def capacity(self, name: str, report: CapacityReport) -> None:
        """The one event that may name an unknown robot, which then joins."""
        contact.capacity(self.books, name, report)

    def odometry(self, name: str, frame: str, pose: Pose, stamp: float) -> None:
        books = self.books
        robot = books.robots[name]
        contact.heard(books, robot)
        first = robot.pose is None
        if not robot.localiser.odometry(frame, pose, stamp, books.now):
            return
        if first:
            books.reroute(robot)
            books.replan_soon()
        if robot.spec.arrival_tolerance:
            results.arrive(books, robot)

    def amcl_pose(self, name: str, pose: Pose, stamp: float) -> None:
        self.books.robots[name].localiser.correct(pose, stamp)

    def battery(self, name: str, percentage: float) -> None:
        charging.level(self.books.robots[name], percentage)

    def stop_result(self, name: str, report: StopReport) -> None:
        robot = self.books.robots[name]
        contact.heard(self.books, robot)
        results.receive(self.books, robot, report)

    def step(self, sweep: bool = True) -> Commands:
        """Without `sweep`, statuses whose only news is a forecast are left out."""
        books = self.books
        routes: list[RouteUpdate] = []
        statuses = self._feed.rejected()
        try:
            supervise(books)
            books.save()
            routes = self._routes.changed()
            statuses += self._feed.changed(sweep)
            self._purge()
            self._note_trouble("")
        except JournalError as error:
            self._note_trouble(str(error))
        notices, books.notices = books.notices, []
        return Commands(routes, statuses, notices)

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
            books.journal.purge(books.now - books.settings.retention_days * 86400)

    def _note_trouble(self, trouble: str) -> None:
        if trouble and not self.journal_trouble:
            text = f"{trouble}; no stop is released until that is put right"
            self.books.notices.append(Notice(logging.ERROR, text))
        elif self.journal_trouble and not trouble:
            self.books.inform("the journal can be written again")
        self.journal_trouble = trouble
