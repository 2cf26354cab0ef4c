"""At a station with berths, a delivery goes to the one at which it can begin first."""

from __future__ import annotations

import math

from done_cpta_ros.dispatch import arrival_queue
from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.records import StopRecord
from done_cpta_ros.dispatch.robot_record import RobotRecord
from done_cpta_ros.model.pose import Pose


def choose(books: Books, robot: RobotRecord, stop: StopRecord) -> Pose:
    """For the delivery that is released next."""
    berths = [at for at in books.site.stations[stop.target].berths if robot.reaches(at.point)]
    berths = [at for at in berths if at.point not in books.out_of_reach] or berths
    if not berths:
        return stop.pose
    dock = books.times.dock(stop.target)
    visits: dict[Pose, list[float]] = {berth: [] for berth in berths}
    for other in books.robots.values():
        if other is robot:
            continue
        if any(one.pose in visits for one in other.stops):
            times = arrival_queue.timetable(books, other, other.stops)
            for one, (arrival, _) in zip(other.stops, times, strict=True):
                visits.get(one.pose, []).append(arrival)
        elif other.pose and not other.stops:  # it may have stayed where it unloaded
            reach = other.spec.radius + robot.spec.radius
            for berth in (at for at in berths if math.dist(at.point, other.pose.point) < reach):
                visits[berth].append(math.inf)
    here, motion = arrival_queue.end_point(robot), books.times.motion(robot)
    free_in, turn = arrival_queue.free_in(books, robot), dock.unload_time + dock.changeover

    def cost(berth: Pose) -> tuple[float, int]:
        """Seconds until it can begin there, and that it holds up those who come later."""
        begins = free_in + motion.seconds(arrival_queue.distance(robot, here, berth.point))
        free_at, lost = -math.inf, 0.0
        for arrival in sorted(visits[berth]):
            if arrival <= begins:
                free_at = max(free_at, arrival) + turn
            else:
                lost += turn / 2 if arrival == math.inf else max(begins + turn - arrival, 0.0)
        return max(begins, free_at) + lost, len(visits[berth])

    return min(berths, key=cost)
