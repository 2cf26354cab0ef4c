"""Traffic at a glance, in the words of `TrafficState.msg`."""

from __future__ import annotations

from typing import NamedTuple

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.reports.robot_state import first_few
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.traffic.aims import millis
from done_cpta_ros.dispatch.traffic.desk import Desk
from done_cpta_ros.floor.lanes.areas import Area
from done_cpta_ros.floor.travel import Point

_PLACES = 100  # at which time is lost
_AHEAD = 12  # forecast moves


class RobotTraffic(NamedTuple):
    """Mirrors `RobotTraffic.msg`."""

    name: str
    state: str
    waiting_for: str
    held: list[Point]
    reach: float
    ahead: list[Point]
    waited: float


class AreaState(NamedTuple):
    """Mirrors `AreaState.msg`."""

    name: str
    area: Area
    closed: bool
    fixed: bool


class TrafficState(NamedTuple):
    """Mirrors `TrafficState.msg`."""

    robots: list[RobotTraffic]
    areas: list[AreaState]
    lost: list[tuple[Point, float]]


def traffic_state(books: Books, desk: Desk | None) -> TrafficState:
    """Without a desk there are only the site's areas to show."""
    own, closed = books.site.areas, desk.control.barriers.closed if desk else {}
    areas = [
        AreaState(name, area, area.closed or name in closed, name in own and area.closed)
        for name, area in {**closed, **own}.items()
    ]
    if desk is None:
        return TrafficState([], areas, [])
    robots = [_robot(desk, robot) for robot in books.robots.values()]
    return TrafficState(
        robots, areas, [(at, ms / 1000) for at, ms in desk.lost.most_common(_PLACES)]
    )


def jam_alarm(books: Books, desk: Desk) -> str:
    """Stands while a robot finds no way past a sound one, as where there is no room to make way."""
    tracks, long_ago = desk.control.tracks, millis(books.now - books.settings.stall_timeout)
    jams = [
        f"{name} finds no way past {other.name}"
        for name, track in tracks.items()
        if track.wayless_since < long_ago and track.pending and not track.stuck
        if (other := tracks.get(track.shut_in_by)) and not other.stuck
    ]
    advice = "move a robot, or take it off the floor"
    return f"traffic has jammed: {first_few(jams, len(jams))}; {advice}" if jams else ""


def _robot(desk: Desk, robot: RobotRecord) -> RobotTraffic:
    passage, held, reach, ahead = robot.passage, [], 0.0, []
    if (track := desk.control.tracks.get(robot.name)) is not None:
        held, reach = [step.point for step in track.held], track.reach
        if later := track.steps[track.released :][:_AHEAD]:
            ahead = [held[-1], *(step.point for step in later)]
    elif (obstacle := desk.control.barriers.obstacles.get(robot.name)) is not None:
        held, reach = list(obstacle.way), obstacle.radius
    state = passage.state, passage.waiting_for
    return RobotTraffic(robot.name, *state, held, reach, ahead, passage.waited)
