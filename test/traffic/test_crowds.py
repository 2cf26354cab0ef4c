"""Robots in single file, whose stops change between one retiming and the next."""

import itertools
import random

import pytest

from done_cpta_ros.model.motion import Motion
from done_cpta_ros.model.moves import MoveReport
from done_cpta_ros.traffic.control import Control
from done_cpta_ros.traffic.refuges import refuges
from done_cpta_ros.traffic.tracks import Body, Goal
from support.halls import hall, pose, robot

RACKS = [(3, 0, 17, 0.5), (3, 1.5, 17, 3.5), (3, 4.5, 17, 5)]


def ring_of_waits(tracks):
    """Robots that stand, each waiting for the next and the last for the first."""
    waits = {name: track.waiting_for for name, track in tracks.items() if not track.released}
    for name in waits:
        ring = [name]
        while waits.get(ring[-1]) and len(ring) <= len(waits):
            ring.append(waits[ring[-1]])
            if ring[-1] == name:
                return ring
    return None


class Aisle:
    """Traffic control alone, with robots that keep to its times."""

    def __init__(self, folder, starts):
        robots = {f"r{k}": robot(*start) for k, start in enumerate(starts)}
        site = hall(folder, 20, 5, RACKS, stations={"a": pose(19.4, 1)}, robots=robots)
        self.control = Control(site.lanes, refuges(site), site.lanes.reach)
        self.now, self.done, self._ids = 0, 0, itertools.count()
        self.tracks = [
            self.control.place(
                name, Body(0.3, 0.1, Motion(1.2).with_body()), one.start.point, 0.0, 0, 0
            )
            for name, one in site.robots.items()
        ]

    def goal(self, x, dwell=7000):
        point = self.control.roads(self.tracks[0]).place((x, 1)).point
        return Goal(str(next(self._ids)), point, 1.57, dwell)

    def aim(self, track, *goals):
        self.control.aim(track, goals, frozenset(goal.id for goal in goals[:1]), self.now)

    def step(self):
        self.now += 100
        for track in self.tracks:
            spent = self.now - track.since
            if track.released and spent >= track.steps[0].takes:
                self.control.report(track, MoveReport(track.steps[0].number), self.now)
            elif track.at_stop and spent >= track.head.dwell:
                self.done += 1
                self.aim(track, *track.goals[1:])
        self.control.step(self.now)
        assert not ring_of_waits(self.control.tracks)


@pytest.mark.parametrize("dwell", [2000, 2200, 2400])
def test_a_robot_that_squeezes_in_a_stop_lets_nobody_pass_through_it(tmp_path, dwell):
    """It is planned again at once, while the robot behind is still timed as if it did not stop."""
    aisle = Aisle(tmp_path, [(2.2, 1), (1, 1)])
    first, second = aisle.tracks
    aisle.aim(first, aisle.goal(6, dwell), aisle.goal(19, 0))
    aisle.step()
    aisle.aim(second, aisle.goal(16, 0))
    while not (first.at_stop and aisle.now - first.since >= dwell - 100):
        assert aisle.now < 30_000
        aisle.step()
    aisle.aim(first, stop := aisle.goal(6.6))
    aisle.step()
    aisle.aim(first, stop, aisle.goal(6.6))
    for _ in range(600):
        aisle.step()
    assert aisle.done == 3


@pytest.mark.parametrize("seed", range(2))
def test_a_crowd_at_a_few_shelves_never_waits_in_a_ring(tmp_path, seed):
    rng = random.Random(seed)
    aisle = Aisle(tmp_path, itertools.product((0.6, 1.9), (0.6, 1.9, 3.1)))
    for _ in range(500):
        for track in aisle.tracks:
            if len(track.goals) < 2 or rng.random() < 0.05:
                aisle.aim(track, *track.goals[:1], aisle.goal(rng.randint(5, 12), 3000))
        aisle.step()
    assert aisle.done >= 6
