"""Followers on differential-drive bases, without ROS: late poses, lost messages, real contacts."""

import itertools
import random
from collections import deque
from dataclasses import replace

from done_cpta_ros.floor.map_travel import MapTravel
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import RouteStop, RouteUpdate
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec
from done_cpta_ros.robot.driving.pilot import Pilot
from done_cpta_ros.robot.driving.steering import Limits
from done_cpta_ros.sim.bodies import Bodies
from done_cpta_ros.sim.diff_drive import STEP
from support.floors import room_with


class Floor(Bodies):
    """Errands by hand, in place of a dispatcher. A tenth of the intents are lost."""

    def __init__(self, site, seed=0, **limits):
        def driver(site, name):
            return Pilot(site, name, replace(Limits.of(site.robots[name]), **limits))

        super().__init__(site, seed, loss=0.1, driver=driver)
        self.done = 0
        self.pilots = {name: robot.driver for name, robot in self.robots.items()}
        self._errands = {name: deque() for name in site.robots}
        self._numbers = itertools.count()

    @property
    def warnings(self):
        return [warning for robot in self.robots.values() for warning in robot.warnings]

    def send(self, name, kind, pose, target=""):
        stop = RouteStop(str(next(self._numbers)), kind, target, (), Pose(*pose), 0.0, 0.0, True)
        self._errands[name].append(stop)
        self._route(name)

    def run(self, seconds):
        """Until every stop has ended. Fails on a contact, and if that takes longer."""
        deadline = self.now + seconds
        while waiting := [name for name, stops in self._errands.items() if stops]:
            assert self.now < deadline, f"{waiting} have not arrived after {seconds} s"
            self.step()

    def step(self):
        super().step(STEP)
        assert not self.contacts, self.contacts
        for name, robot in self.robots.items():
            for result in robot.results():
                self.done += result.done
                self._errands[name].popleft()
                self._route(name)

    def _route(self, name):
        route = RouteUpdate(name, next(self._numbers), tuple(self._errands[name]))
        self.robots[name].accept(route)


def site_with(width, height, boxes, station, starts, radius=0.4):
    floor = room_with(width, height, boxes)
    robots = {
        f"r{index + 1}": RobotSpec(50, 1.0 + index % 3 / 2, Pose(*start), radius=radius)
        for index, start in enumerate(starts)
    }
    travel = MapTravel(floor, radius, anchors=[station])
    stations = {"dock": StationSpec(Pose(*station), unload_time=2.0)}
    return Site("test", stations, robots, travel=travel, floor=floor, pick_time=1.0)


def _scattered(rng, places):
    return [
        (x + rng.uniform(-0.2, 0.2), y + rng.uniform(-0.2, 0.2), rng.uniform(-3, 3))
        for x, y in places
    ]


def head_on(seed):
    """Four robots swap ends of the only aisle, twice. It is 8 m long and one robot wide."""
    rng = random.Random(seed)
    ends = _scattered(rng, [(1.5, 1.5), (14.5, 1.5), (1.5, 4.5), (14.5, 4.5)])
    floor = Floor(site_with(16, 6, [(4, 0, 12, 2.35), (4, 3.65, 12, 6)], (1, 3), ends), seed)
    for name, (x, y, _) in zip(floor.pilots, ends, strict=True):
        floor.send(name, "pick", (16 - x, y))
        floor.send(name, "pick", (x, y))
    return floor


def one_station(seed):
    """Six robots deliver twice each to one station in a corner, and the last stays there."""
    rng = random.Random(seed)
    starts = _scattered(rng, itertools.product((4, 6, 8), (3, 6)))
    floor = Floor(site_with(10, 8, [], (0.7, 0.7), starts), seed)
    for name in floor.pilots:
        floor.send(name, "deliver", (0.7, 0.7), "dock")
        floor.send(name, "pick", (rng.uniform(1, 9), rng.uniform(1, 7)))
        floor.send(name, "deliver", (0.7, 0.7), "dock")
    return floor


def dead_end(seed):
    """Three robots each pick deep in a dead end, one robot wide, and then stand there idle."""
    rng = random.Random(seed)
    starts = _scattered(rng, [(1.5, 1.5), (1.5, 4.5), (3, 3)])
    floor = Floor(site_with(13, 6, [(5, 0, 13, 2.35), (5, 3.65, 13, 6)], (1, 3), starts), seed)
    for name in floor.pilots:
        floor.send(name, "pick", (rng.uniform(8, 12.4), 3))
    return floor


def shift(site, seed, trips):
    """Every robot makes trips of two picks and a delivery, with no regard for the others."""
    rng = random.Random(seed)
    floor = Floor(site, seed)
    for name in site.robots:
        for _ in range(trips):
            for shelf in rng.sample(list(site.locations.values()), 2):
                floor.send(name, "pick", (*site.travel.snap(shelf.point), shelf.yaw))
            station = rng.choice(list(site.stations))
            floor.send(name, "deliver", site.stations[station].pose, station)
    return floor
