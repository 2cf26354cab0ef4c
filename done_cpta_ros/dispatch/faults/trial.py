"""A short drive with no goods. It tells a robot that cannot drive from a shelf that cannot be
reached, when there is no other order to try."""

from __future__ import annotations

import math
from itertools import pairwise

from done_cpta_ros.dispatch import release
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.model.pose import Pose, apart
from done_cpta_ros.model.routes import PARK

TRIAL = "trial"  # the target of that park stop
_FAR_ENOUGH = 2.0  # metres


def send(books: Books, robot: RobotRecord) -> None:
    """The robot takes no pick until the drive has ended, since any work would call it off."""
    trouble, pose = robot.trouble, robot.pose
    if robot.stops or not (trouble.trial_due or trouble.on_trial) or pose is None:
        return
    if trouble.on_trial or robot.cargo or robot.charge_to:  # those drives show as much
        trouble.trial_due = trouble.on_trial = False
        books.replan_soon()
    elif release.is_ready(books, robot):
        release.errand(books, robot, PARK, TRIAL, _goal(books, robot, pose))
        trouble.trial_due, trouble.on_trial = False, True


def _goal(books: Books, robot: RobotRecord, pose: Pose) -> Pose:
    """A little way towards the nearest place where robots are known to go."""
    site = books.site
    places = [robot.localiser.start, *site.parking.values()]
    places += [station.pose for station in site.stations.values()]
    for place in sorted(places, key=lambda place: apart(place, pose)):
        for (x, y), end in pairwise(robot.travel.path(pose.point, place.point)):
            if math.dist(end, pose.point) >= _FAR_ENOUGH:
                share = min(_FAR_ENOUGH / math.dist((x, y), end), 1.0)
                yaw = math.atan2(end[1] - y, end[0] - x)
                return Pose(x + share * (end[0] - x), y + share * (end[1] - y), yaw)
    return pose
