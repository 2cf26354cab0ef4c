"""A robot's stops as goals for traffic control, and its plan as moves and expected times."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch.arrival_queue import handling_time
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.model.moves import Move
from done_cpta_ros.model.routes import DELIVER, PICK
from done_cpta_ros.traffic.control import Control
from done_cpta_ros.traffic.tracks import FOREVER, LATEST, Body, Goal, Track

_LEGS = 2  # that a robot's way is planned through
# Metres between stops that count as one. Others would else book the floor in between, and the
# robot would have to leave the aisle and come back.
_CLOSE = 1.5
_MOST_GOALS = 4
_OUTLOOK, _FAR = 12, 5.0  # forecast stops, and the metres from which one shows the way on
_SHOWN = 10  # forecast moves
_STOPPING = 0.5  # seconds for a result to come and the next move to go out


def millis(seconds: float) -> int:
    return round(1000 * seconds)


def body_of(robot: RobotRecord) -> Body:
    spec = robot.spec
    return Body(spec.radius, spec.deviation, spec.motion.with_body()._replace(speed=robot.speed))


def aim(books: Books, control: Control, robot: RobotRecord, track: Track) -> None:
    """Forecast stops count only behind a released one, so that no robot circles round them."""
    stops = robot.stops[:_MOST_GOALS]
    if stops and robot.drives:
        stops += robot.outlook.forecast[: _MOST_GOALS - len(stops)]
    goals: list[Goal] = []
    legs = 0
    for stop in stops:
        legs += not goals or math.dist(goals[-1].point, stop.pose.point) > _CLOSE
        if goals and (legs > _LEGS or goals[-1].dwell == FOREVER or _lacks_berth(books, stop)):
            break
        point = control.roads(track).place(stop.pose.point).point
        goals.append(Goal(stop.id, point, stop.pose.yaw, _dwell(books, robot, stop)))
    later = [*robot.stops, *robot.outlook.forecast[:_OUTLOOK]][len(goals) :] if goals else []
    far = (stop for stop in later if math.dist(goals[-1].point, stop.pose.point) > _FAR)
    track.beyond = next((stop.pose.point for stop in far), None)
    track.pinned = bool(robot.charger and robot.charge_to)
    control.aim(track, tuple(goals), frozenset(stop.id for stop in robot.stops), millis(books.now))


def moves(track: Track) -> tuple[Move, ...]:
    return tuple(
        Move(
            step.number,
            step.origin,
            step.point,
            step.speed,
            step.deviation,
            step.goal.id if step.goal else "",
            step.released,
        )
        for step in track.steps[: track.released + _SHOWN]
    )


def times(track: Track) -> dict[str, tuple[float, float]]:
    """When the robot is to reach and leave each stop that its plan gets to."""
    return {
        step.goal.id: (step.end / 1000, (step.end + step.dwell) / 1000)
        for step in track.visits
        if step.goal and step.end < LATEST
    }


def _lacks_berth(books: Books, stop: StopRecord) -> bool:
    berths = books.site.stations[stop.target].berths if stop.kind == DELIVER else ()
    return bool(berths) and stop.pose not in berths


def _dwell(books: Books, robot: RobotRecord, stop: StopRecord) -> int:
    if stop.kind not in (PICK, DELIVER):
        return FOREVER
    # Rounded, or each change in what has been learned would call for a search.
    return millis(round(4 * handling_time(books, robot, stop)) / 4 + _STOPPING)
