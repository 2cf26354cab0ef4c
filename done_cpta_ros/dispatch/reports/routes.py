"""Each robot's route, whenever it has changed."""

from __future__ import annotations

from done_cpta_ros.dispatch import arrival_queue, forecast
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.hold import Hold
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.model.routes import DELIVER, RouteStop, RouteUpdate


class RouteReporter:
    """Revisions start from the journal's epoch, so they keep growing across restarts."""

    def __init__(self, books: Books) -> None:
        self._books = books
        self._revision = books.journal.epoch << 32

    def changed(self) -> list[RouteUpdate]:
        books = self._books
        robots, books.changed_routes = books.changed_routes, {}
        return [self._route(robot) for robot in robots.values()]

    def _route(self, robot: RobotRecord) -> RouteUpdate:
        books = self._books
        forecast.refresh(books, robot)
        stops = robot.stops + robot.outlook.forecast
        hold = Hold(robot)
        listed = []
        robot.outlook.expected = {}
        times, firm_at = arrival_queue.timetable(books, robot, stops), books.now
        for index, (stop, (arrival, departure)) in enumerate(zip(stops, times, strict=True)):
            released = index < len(robot.stops)
            listed.append(
                RouteStop(
                    stop.id,
                    stop.kind,
                    stop.target,
                    stop.orders,
                    stop.pose,
                    hold.visit(stop),
                    arrival,
                    released,
                    stop.location,
                )
            )
            if released:
                robot.progress.free_at = firm_at = books.now + departure
            if stop.kind == DELIVER:
                self._expect(robot, stop.orders, firm_at, books.now + departure)
        self._revision += 1
        called_off = tuple(stop.id for stop in robot.called_off)
        return RouteUpdate(robot.name, self._revision, tuple(listed), called_off)

    def _expect(
        self, robot: RobotRecord, orders: tuple[str, ...], firm_at: float, planned: float
    ) -> None:
        books = self._books
        expected = firm_at + books.times.slip() * (planned - firm_at)
        for name in orders:
            robot.outlook.expected[name] = expected
            if books.times.knows_legs and (order := books.orders.get(name)):
                _, latest = order.first_forecast
                if not latest or (order.forecast_made_at == books.now and planned > latest):
                    order.first_forecast, order.forecast_made_at = (firm_at, planned), books.now
