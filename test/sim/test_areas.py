"""Slow and closed floor, for each kind of simulated robot."""

import math
from itertools import pairwise

import pytest

from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.errors import InputError
from done_cpta_ros.sim.bodies import Bodies
from done_cpta_ros.sim.fleet import Fleet
from done_cpta_ros.sim.policies import make_policy
from done_cpta_ros.sim.shift import run_shift
from support.halls import hall, pose, robot
from support.lanes import order

AREAS = {
    "wet": {"polygon": [[2, 0], [4, 0], [4, 5], [2, 5]], "speed": 0.4},
    "shut": {"polygon": [[6, 0], [7, 0], [7, 3], [6, 3]], "closed": True},
}
KEYS = {"stations": {"a": pose(1, 1)}, "robots": {"r": robot(1, 1)}}


@pytest.mark.parametrize("motion", [Fleet, Bodies])
@pytest.mark.parametrize("lanes", ["auto", None])
def test_a_robot_slows_down_and_goes_round(tmp_path, lanes, motion):
    site, settings = hall(tmp_path, 10, 5, lanes=lanes, areas=AREAS, **KEYS), Settings()
    fleet, trail = motion(site), []
    fleet.longest_step = 0.1
    shift = run_shift(
        site,
        make_policy("nearest", settings, 0, 0),
        [(0, order("A", (9, 1)))],
        settings=settings,
        fleet=fleet,
        watch=lambda _: trail.append(fleet.robots["r"].pose.point),
    )
    assert len(shift.delivered) == 1
    speeds = [math.dist(a, b) * 10 for a, b in pairwise(trail) if 2 < a[0] < 4 and 2 < b[0] < 4]
    assert max(speeds) == pytest.approx(0.4, abs=0.02)
    assert all(math.hypot(max(6 - x, x - 7, 0), max(y - 3, 0)) >= 0.3 for x, y in trail)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"travel": "euclidean"}, "auto derives lanes from a map"),
        ({"travel": "euclidean", "lanes": None, "areas": AREAS}, "takes a map or lanes"),
        ({"areas": {"x": {"polygon": [[0, 0], [1, 1]]}}}, "line .*2 corners"),
        ({"areas": {"x": {"polygon": [[0, 0], [1, 1], [1]]}}}, r"a corner is \[x, y\]"),
    ],
)
def test_bad_lanes_and_areas_are_refused_with_the_cause(tmp_path, keys, cause):
    with pytest.raises(InputError, match=cause):
        hall(tmp_path, 4, 4, **KEYS, **keys)
