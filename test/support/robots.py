"""Sites, orders and hand-driven robots for tests of the allocator's process."""

from geometry_msgs.msg import Point
from nav_msgs.msg import Odometry

from done_cpta_ros.msg import FleetState, Order, Pick, Route, StopResult
from done_cpta_ros.srv import GetOrder, SubmitOrder
from support.ros import LATCHED, wait_until

CORRIDOR = """\
name: corridor
stations:
  west: {x: 0, y: 0}
  east: {x: 40, y: 0}
robots:
  r1: {capacity: 10, speed: 2, start: {x: 0, y: 0}}
  r2: {capacity: 10, speed: 2, start: {x: 40, y: 0}}
"""
STARTUP = 300  # seconds; the first start on a machine compiles the planner


def write_site(folder, text=CORRIDOR):
    path = folder / "site.yaml"
    path.write_text(text)
    return path


def start_allocator(zone, site, *arguments, **parameters):
    allocator = zone.start("run", site, *arguments, **parameters)
    allocator.wait_for_log("ready:", STARTUP)
    return allocator


def order_msg(order_id, *xs, demand=1.0, **more):
    picks = [Pick(position=Point(x=float(x)), demand=demand) for x in xs]
    return Order(id=order_id, picks=picks, **more)


def submit(zone, order):
    return zone.call(SubmitOrder, "submit_order", order=order)


def status_of(zone, order_id):
    return zone.call(GetOrder, "get_order", id=order_id).status


def latest_state(zone):
    """A function that gives the latest `FleetState`, waiting for the first."""
    states = zone.listen(FleetState, "fleet_state")
    return lambda: wait_until(lambda: states and states[-1], what="fleet_state")


class HandRobot:
    """Stands at (x, y) and says so ten times a second. The test reports its stops."""

    def __init__(self, zone, name, x=0.0, y=0.0, frame="map"):
        self.routes = zone.listen(Route, f"{name}/route", LATCHED)
        self.odometry = Odometry()
        self.odometry.header.frame_id = frame
        self.odometry.pose.pose.position = Point(x=float(x), y=float(y))
        odom = zone.publisher(Odometry, f"{name}/odom")
        self._results = zone.publisher(StopResult, f"{name}/stop_result")
        zone.node.create_timer(0.1, lambda: odom.publish(self.odometry))

    def stops(self):
        return self.routes[-1].stops if self.routes else []

    def next_stop(self, kind):
        def released():
            return next((s for s in self.stops()[:1] if s.released and s.kind == kind), None)

        return wait_until(released, what=f"a released {kind} stop")

    def finish(self, kind):
        stop = self.next_stop(kind)

        def heard():
            self._results.publish(StopResult(stop_id=stop.id, outcome="done"))
            return stop.id not in [other.id for other in self.stops()]

        wait_until(heard, what="the stop to leave the route")
        return stop
