"""A robot that has no way is tried again and again, so that must cost little."""

import pytest

from done_cpta_ros.model.motion import Motion
from done_cpta_ros.traffic.control import Control
from done_cpta_ros.traffic.refuges import refuges
from done_cpta_ros.traffic.tracks import Body, Goal
from support.halls import hall, pose, robot

DEAD_END = [(40, 0, 50, 0.5), (40, 1.5, 50, 30)]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder, robots = tmp_path_factory.mktemp("hall"), {"r": robot(2, 20)}
    return hall(folder, 50, 30, DEAD_END, stations={"a": pose(1, 1)}, robots=robots)


@pytest.mark.parametrize("cause", ["stuck", "pinned"])
def test_the_whole_hall_is_not_searched_for_a_way_into_a_blocked_aisle(site, cause):
    control = Control(site.lanes, refuges(site), site.lanes.reach)
    body = Body(0.3, 0.1, Motion(1.2).with_body())
    outside = control.place("outside", body, (2, 20), 0.0, 0, 0)
    roads = control.roads(outside)
    plug = control.place("plug", body, roads.place((42, 1)).point, 0.0, 0, 0)
    setattr(plug, cause, True)
    control.aim(outside, (Goal("s", roads.place((48, 1)).point, 0.0, 1000),), frozenset("s"), 0)
    control.step(0)
    assert outside.shut_in_by == "plug" and control.planner.effort < len(roads.points)

    setattr(plug, cause, False)
    control.step(1000)
    assert outside.served and not outside.shut_in_by
