"""The dispatcher's desk for traffic: reports and an operator's requests in, moves out."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.rules import contact, pause
from done_cpta_ros.dispatch.traffic import aims, watch
from done_cpta_ros.dispatch.traffic.blockage import Blockage
from done_cpta_ros.dispatch.traffic.passage import OFF_FLOOR, WAITING
from done_cpta_ros.dispatch.traffic.saved import Row, Saved
from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.areas import MAX_AREAS, Area
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.moves import MoveReport, MovesUpdate
from done_cpta_ros.model.orders import MAX_COORDINATE, check_name
from done_cpta_ros.model.site import RobotSpec
from done_cpta_ros.traffic.control import Control
from done_cpta_ros.traffic.refuges import refuges
from done_cpta_ros.traffic.snags import MEMORY

_WATCH_PERIOD = 0.25  # seconds
_MOST_NUMBER = 2**62


class Desk:
    """Call `step` after the rules, then save the books, and only then give out `moves`."""

    def __init__(self, books: Books) -> None:
        lanes = books.site.lanes
        assert lanes is not None
        reach = max(lanes.reach, RobotSpec.radius + RobotSpec.deviation)  # for robots that join
        self.control = Control(lanes, refuges(books.site), reach)
        self.lost: Counter[tuple[int, int]] = Counter()  # milliseconds of waiting, by square metre
        self._books = books
        self._blockage = Blockage(books, self.control)
        self._saved = Saved(books, self.control)
        self._off_floor: set[str] = set()
        self._unsent = dict.fromkeys(books.robots)
        self._revision = books.journal.epoch << 32
        self._watched_at = -math.inf
        rows = books.journal.traffic_rows()
        self._saved.restore(rows)
        self._floor_row = rows.get("floor", {})
        self._restore_floor(self._floor_row)

    def progress(self, name: str, report: MoveReport) -> None:
        """The first one makes a robot coordinated."""
        books, robot = self._books, self._books.robots[name]
        if not all(abs(value) <= MAX_COORDINATE for value in report.halted_at or ()):
            raise InputError("the position of a halt must be two numbers")
        contact.heard(books, robot)
        robot.passage.reported_at = books.now
        if (track := self.control.tracks.get(name)) is not None:
            if self.control.report(track, report, aims.millis(books.now)):
                x, y = self.control.tracks[name].head.point
                books.warn(
                    f"robot {name} cannot keep to its lane beyond ({x:.1f}, {y:.1f}); for "
                    f"{MEMORY // 1000} s robots take another way if there is one"
                )
            if self.control.tracks[name] is not track:
                books.reroute(robot)
        elif robot.pose is not None and name not in self._off_floor:
            robot.passage.number = max(robot.passage.number, min(report.number, _MOST_NUMBER))
            watch.put_down(books, self.control, robot, robot.pose.point)

    def set_area(self, name: str, is_open: bool, polygon: Sequence[Point] = ()) -> None:
        books, closed = self._books, self.control.barriers.closed
        check_name("the area's name", name)
        known = books.site.areas.get(name) or closed.get(name)
        if known is None and (is_open or not (name and polygon)):
            raise InputError(f"unknown area {name!r}; name one, or close a polygon under a name")
        if name in books.site.areas and books.site.areas[name].closed:
            raise InputError(f"the site file closes area {name!r}; change it there")
        if name in books.site.areas and polygon:
            raise InputError(f"the site file has an area {name!r}; give the polygon another name")
        if known is None and len(closed) >= MAX_AREAS:
            raise InputError(f"{MAX_AREAS} areas are closed, which is the limit")
        area = Area(tuple(polygon)) if polygon or known is None else known
        now = aims.millis(books.now)
        self.control.set_area(name, None if is_open else replace(area, closed=True), now)
        books.inform(f"area {name} is {'open' if is_open else 'closed'}")
        self._note_floor()

    def take_off_floor(self, name: str) -> None:
        """It is back once it is resumed, and has said where it is."""
        pause.set_paused(self._books, name, paused=True, recall=True)
        self._off_floor.add(name)
        self._clear(name)
        self._books.inform(f"robot {name} is off the floor")
        self._saved.note()
        self._note_floor()

    def step(self, effort: int) -> None:
        books, control = self._books, self.control
        if (seconds := books.now - self._watched_at) >= _WATCH_PERIOD - 1e-6:
            self._watched_at = books.now
            self._watch(min(seconds, 1.0))
        for name, robot in books.changed_routes.items():
            if (track := control.tracks.get(name)) is not None:
                aims.aim(books, control, robot, track)
        control.step(aims.millis(books.now), effort)
        self._saved.note()
        for track in control.changed:
            watch.describe(books.robots[track.name], track)
            self._unsent[track.name] = None
        control.changed.clear()

    def moves(self) -> list[MovesUpdate]:
        names, self._unsent = self._unsent, {}
        self._revision = max(self._revision, self._books.journal.epoch << 32) + 1
        tracks, robots = self.control.tracks, self._books.robots
        return [
            MovesUpdate(
                name,
                self._revision,
                aims.moves(tracks[name]) if name in tracks else (),
                robots[name].passage.waiting_for,
            )
            for name in names
            if name in robots
        ]

    def _watch(self, seconds: float) -> None:
        books, control = self._books, self.control
        for name in (
            control.tracks.keys() | control.barriers.obstacles.keys()
        ) - books.robots.keys():
            self._clear(name)
        self._off_floor &= {name for name, robot in books.robots.items() if robot.paused}
        for name, robot in books.robots.items():
            if name in self._off_floor:
                robot.passage.state, robot.passage.seen = OFF_FLOOR, None
                continue
            watch.check(books, control, robot)
            if robot.passage.state == WAITING and robot.stops:
                x, y = control.tracks[name].head.point
                robot.passage.waited += seconds
                self.lost[round(x), round(y)] += aims.millis(seconds)
        self._blockage.check()
        self._note_floor()

    def _clear(self, name: str) -> None:
        robot, track = self._books.robots.get(name), self.control.tracks.get(name)
        if robot is not None:
            passage = robot.passage
            passage.state, passage.waiting_for, passage.times = OFF_FLOOR, "", {}
            passage.number = max(passage.number, track.held[-1].number if track else 0)
        self.control.remove(name)
        self.control.set_obstacle(name, None)
        self._unsent[name] = None

    def _note_floor(self) -> None:
        closed = self.control.barriers.closed
        row = {
            "closed": {name: area.polygon for name, area in closed.items()},
            "off_floor": sorted(self._off_floor),
            "cut_off": sorted(self._blockage.stations),
        }
        if row != self._floor_row:
            self._books.unsaved_traffic["floor"] = self._floor_row = row

    def _restore_floor(self, row: Row) -> None:
        for name, polygon in row.get("closed", {}).items():
            area = Area(tuple(map(tuple, polygon)), closed=True)
            self.control.set_area(name, area, aims.millis(self._books.now))
        self._off_floor = set(row.get("off_floor", ()))
        self._blockage.stations = set(row.get("cut_off", ())) & self._books.site.stations.keys()
