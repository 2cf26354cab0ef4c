"""Searches hold up all releases, so one for a goal that is hard to get to must cost little."""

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


def plugged(site):
    """A robot far out in the hall, and one in the mouth of its dead end."""
    control = Control(site.lanes, refuges(site), site.lanes.reach)
    body = Body(0.3, 0.1, Motion(1.2).with_body())
    outside = control.place("outside", body, (2, 20), 0.0, 0, 0)
    plug = control.place("plug", body, control.roads(outside).place((42, 1)).point, 0.0, 0, 0)
    return control, outside, plug


def send(control, track, x, dwell):
    """Returns the states that it took, as a share of the hall's nodes."""
    roads, before = control.roads(track), control.planner.effort
    goal = Goal(track.name, roads.place((x, 1)).point, 0.0, dwell)
    control.aim(track, (goal,), frozenset([goal.id]), 0)
    control.step(0)
    return (control.planner.effort - before) / len(roads.points)


def test_the_whole_hall_is_not_searched_for_a_sooner_way_into_a_busy_aisle(site):
    control, outside, plug = plugged(site)
    send(control, plug, 42, dwell=100_000)
    assert send(control, outside, 48, dwell=1000) < 0.75
    assert 100_000 < outside.visits[0].end < 150_000


@pytest.mark.parametrize("cause", ["stuck", "pinned"])
def test_nor_for_any_way_into_a_blocked_one(site, cause):
    control, outside, plug = plugged(site)
    setattr(plug, cause, True)
    assert send(control, outside, 48, dwell=1000) < 0.75 and outside.shut_in_by == "plug"

    setattr(plug, cause, False)
    control.step(1000)
    assert outside.served and not outside.shut_in_by
