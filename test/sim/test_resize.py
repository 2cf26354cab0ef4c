import math

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.sim.diff_drive import Bases
from done_cpta_ros.sim.resize import with_robots
from done_cpta_ros.traffic.refuges import Blockade
from support.dispatch import make_site
from support.halls import hall, pose, robot
from support.traffic import site_with


def test_a_larger_fleet_copies_the_robots_in_turn_onto_free_floor():
    site = load_site(config_path("aisle_demo.yaml"))
    assert list(with_robots(site, 3).robots) == ["r1", "r2", "r3"]
    larger = with_robots(site, 40)
    assert list(larger.robots)[7:10] == ["r8", "r1_2", "r2_2"]
    assert larger.robots["r3_5"].capacity == site.robots["r3"].capacity
    assert len(larger.robots) == len(larger.parking) == 40
    assert Bases(larger).contacts() == []
    for spec in larger.robots.values():
        assert math.isfinite(site.travel.distance(spec.start.point, (1.2, 6.5)))
        assert all(math.dist(spec.start.point, at.pose.point) > 2 for at in site.stations.values())


def test_without_a_map_or_parking_copies_stand_apart_and_gain_no_parking():
    larger = with_robots(make_site(), 12)
    assert (len(larger.robots), larger.parking, Bases(larger).contacts()) == (12, {}, [])


def test_on_lanes_copies_start_where_they_cut_nobody_off(tmp_path):
    places = {"stations": {"dock": pose(1, 1)}, "robots": {"r1": robot(11, 7)}}
    larger = with_robots(hall(tmp_path, 12, 8, [(3, 3, 9, 4)], **places), 6)
    blockade = Blockade(larger, [(1, 1)])
    assert [blockade.park(spec.start.point) for spec in larger.robots.values()] == [True] * 6


def test_a_fleet_that_does_not_fit_is_refused():
    with pytest.raises(InputError, match=r"a fleet of 50 does not fit: test has standing room for"):
        with_robots(site_with(6, 5, [], (1, 1), [(4, 3)]), 50)
