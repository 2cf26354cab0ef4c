"""Idle robots leave stations and chargers for parking places, spread over the floor."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch import release
from done_cpta_ros.dispatch.arrival_queue import distance, position
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.dispatch.rules import battery_range, charging
from done_cpta_ros.model.routes import PARK

START = "start"  # the target of a park stop at the robot's own start pose


def send(books: Books, robot: RobotRecord) -> None:
    """Release a parking place to a robot that has been idle for long enough."""
    if robot.stops or robot.parking or (robot.charger and robot.charge_to):
        return
    may_move = books.site.parking or robot.charger or robot.trouble.uncharged
    if not may_move or not release.is_ready(books, robot):
        return
    if books.now - robot.outlook.busy_at < books.settings.park_after:
        return
    if name := _most_remote(books, robot):
        pose = books.site.parking[name]
    elif charging.is_in_the_way(books, robot):
        name, pose = START, robot.localiser.start
    else:
        return
    reserve = 0.0 if robot.trouble.uncharged else books.settings.battery_reserve
    if battery_range.can_drive(books, robot, [pose.point], reserve):
        release.errand(books, robot, PARK, name, pose)
        robot.parking = name


def _most_remote(books: Books, robot: RobotRecord) -> str:
    """The free place farthest from every taken one: dispersed robots make cheaper plans."""
    places = books.site.parking
    taken = {other.parking for other in books.robots.values()} & places.keys()
    here = position(robot)

    def merit(name: str) -> tuple[bool, float, float]:
        point = places[name].point
        room = min((math.dist(point, places[other].point) for other in taken), default=0.0)
        return name != robot.trouble.failed_at, room, -distance(robot, here, point)

    free = (name for name in places if name not in taken and robot.reaches(places[name].point))
    usable = (name for name in free if places[name].point not in books.out_of_reach)
    return max(usable, key=merit, default="")
