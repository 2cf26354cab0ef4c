"""Work that is cut off waits, and takes up no robot, until the way is open again."""

from __future__ import annotations

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import call_off, stations
from done_cpta_ros.dispatch.traffic import watch
from done_cpta_ros.dispatch.traffic.passage import OFF_FLOOR, STUCK
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.routes import PICK
from done_cpta_ros.traffic.control import Control
from done_cpta_ros.traffic.cuts import Cuts, Wreck
from done_cpta_ros.traffic.refuges import docks, standing_points


class Blockage:
    """`stations` are those that it has closed, and will open again."""

    def __init__(self, books: Books, control: Control) -> None:
        self.stations: set[str] = set()
        self._books = books
        self._control = control
        self._causes: object = None
        self._cuts: Cuts | None = None
        places = (pose.point for pose in books.site.parking.values())
        self._unfit = {
            point
            for point in places
            if not control.planner.refuges.keys() & set(standing_points(books.site, [point]))
        }
        books.out_of_reach = set(self._unfit)

    def check(self) -> None:
        books, areas = self._books, self._control.barriers.closed
        wrecks = [wreck for robot in books.robots.values() for wreck in self._wrecks(robot)]
        if (areas, wrecks) != self._causes:
            self._causes, self._cuts = (dict(areas), wrecks), None
            if (areas or wrecks) and (lanes := books.site.lanes):
                roads = lanes.for_radius(max(lanes.radii)).roads
                self._cuts = Cuts(roads, lanes.reach, areas, wrecks, docks(books.site))
            self._mark_places()
        elif self._cuts is None:
            return
        for pick in books.open_picks.values():
            if (cause := self._cause(pick.pose.point)) != pick.cut_off_by:
                pick.cut_off_by = cause
                books.touch_order(pick.order)
                books.replan_soon()
        for robot in books.robots.values():
            self._check_robot(robot)

    def _cause(self, point: Point) -> str:
        return self._cuts.cause(point) if self._cuts else ""

    def _wrecks(self, robot: RobotRecord) -> list[Wreck]:
        track = self._control.tracks.get(robot.name)
        if robot.passage.state == OFF_FLOOR or not watch.is_wreck(self._books, robot, track):
            return []
        held = [(robot.name, s.origin, s.point, s.track.reach) for s in track.held] if track else []
        if (obstacle := self._control.barriers.obstacles.get(robot.name)) and len(
            obstacle.way
        ) == 1:
            held.append((robot.name, obstacle.way[0], obstacle.way[0], obstacle.radius))
        return held

    def _mark_places(self) -> None:
        books, site = self._books, self._books.site
        places = [pose.point for pose in (*site.chargers.values(), *site.parking.values())]
        books.out_of_reach = self._unfit | set(filter(self._cause, places + docks(site)))
        for name, station in site.stations.items():
            causes = [self._cause(pose.point) for pose in station.berths or (station.pose,)]
            if all(causes) and name not in books.closed:
                books.warn(f"station {name} is cut off by {causes[0]}")
                self.stations.add(name)
                stations.set_open(books, name, False)
            elif name in self.stations and not all(causes):
                self.stations.remove(name)
                stations.set_open(books, name, True)

    def _check_robot(self, robot: RobotRecord) -> None:
        books, passage = self._books, robot.passage
        track = self._control.tracks.get(robot.name)
        if passage.state == STUCK or (track and track.at_stop):
            return
        shut_in = bool(track and self._cuts and not self._cuts.holds(track.head.point))
        if shut_in != passage.shut_in:
            passage.shut_in = shut_in
            books.reroute(robot)
            books.replan_soon()
        for stop in robot.stops:
            cause = self._cause(stop.pose.point)
            if cause not in ("", robot.name) or (shut_in and stop.kind == PICK):
                if stop.goods and (pick := books.pick_of(stop.goods)):
                    pick.cut_off_by = cause  # or it would be released again before the next check
                call_off.from_stop(books, robot, stop)
                return
