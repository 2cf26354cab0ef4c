import math
import random
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

from done_cpta_ros.floor.lanes.auto import derive
from done_cpta_ros.floor.lanes.crowding import CrowdedTravel
from done_cpta_ros.floor.lanes.geometry import bearing
from support.floors import room_with
from support.halls import hall, lanes, pose, robot

RACKS = [(2 * k, 3, 2 * k + 1, 9) for k in range(5)]  # single-file aisles at x = 1.5, 3.5 and so on
KEYS = {"stations": {"a": pose(1, 1)}, "robots": {"r": robot(2, 1)}}


def test_neighbouring_aisles_flow_in_opposite_directions_along_their_middles():
    graph = derive(room_with(9, 12, RACKS), [0.3], 0.8, [(1, 1)], [])
    against = sorted(graph.ends(lane) for lane in graph.lanes if lane.against)
    assert [a[0] for a, _ in against] == pytest.approx([1.5, 3.5, 5.5, 7.5], abs=0.03)
    assert [a[1] < b[1] for a, b in against] in ([True, False] * 2, [False, True] * 2)


@pytest.mark.parametrize(("deviation", "margin"), [(0.1, 0.07), (0.35, 0.2)])
def test_lanes_keep_further_from_walls_for_a_robot_that_steers_loosely(deviation, margin):
    graph = derive(room_with(9, 12, []), [0.3], 2 * (0.3 + deviation), [(1, 1)], [(0.1, 6)])
    assert 0.3 + margin <= min(x for x, _ in graph.points) < 0.4 + margin


def test_lanes_follow_the_walls_of_a_map_that_is_turned():
    floor = room_with(9, 12, RACKS)
    free = ndimage.rotate(floor.free.astype(np.uint8), 20, order=0) > 0
    graph = derive(replace(floor, free=free, occupied=~free), [0.3], 0.8, [(6, 7)], [])
    long = [ends for lane in graph.lanes if math.dist(*(ends := graph.ends(lane))) > 5]
    assert len(long) == 8
    assert all(math.degrees(bearing(*ends)) % 90 == pytest.approx(70, abs=1.5) for ends in long)


def test_a_slanting_passage_gets_lanes(tmp_path):
    steps = [3 + k / 10 for k in range(40)]
    walls = [(x, 0, x + 0.1, x - 2.7) for x in steps] + [(x, x - 1.3, x + 0.1, 6) for x in steps]
    site = hall(tmp_path, 10, 6, walls, **KEYS)
    assert pytest.approx(site.lanes.for_radius(0.3).roads.nodes_near((9, 1), 1)[0], abs=1) == (9, 1)
    assert site.travel.distance((1, 1), (9, 1)) < 1.4 * site.without_lanes().travel.distance(
        (1, 1), (9, 1)
    )


def test_every_place_that_the_map_reaches_is_served_at_the_price_that_plans_see(tmp_path):
    rng = random.Random(0)
    corners = [(rng.uniform(3, 10), rng.uniform(0, 7)) for _ in range(14)]
    site = hall(tmp_path, 11, 8, [(x, y, x + 0.8, y + 0.8) for x, y in corners], **KEYS)
    ground = site.without_lanes().travel
    spots = [(rng.uniform(0, 11), rng.uniform(0, 8)) for _ in range(60)]
    points = [site.travel.snap(spot) for spot in spots if ground.space.nearest(spot)[1] < 1]
    for travel in (site.travel, CrowdedTravel(site.lanes, points[:20], 5.0)):
        travel.metric(np.array(points[::2]))  # the next one reuses these
        matrix = travel.metric(np.array(points), passing=5).matrix[:, :-5]
        assert np.isfinite(matrix).all()
        legs = [[travel.distance(start, goal) for goal in points[:-5]] for start in points]
        assert matrix == pytest.approx(np.array(legs), rel=1e-5)


def test_distances_keep_to_directions_and_count_limits(tmp_path):
    keys = {"stations": {"a": pose(0, 0)}, "robots": {"r": robot(0, 0, speed=2)}}
    ways = [[(0, 0), (8, 0), (8, 6)], [(8, 6), (0, 0), 1.0]]
    travel = lanes(tmp_path, one_way=ways, **keys).travel
    assert travel.distance((2.1, 0), (2.3, 0)) == pytest.approx(0.2, abs=1e-3)
    assert travel.distance((2.3, 0), (2.1, 0)) == pytest.approx(14 + 2 * 10 - 0.2, abs=1e-3)
    assert travel.path((4, 0), (0, 0)) == [(4, 0), (8, 0), (8, 6), (0, 0)]


def test_a_crowded_aisle_costs_more_to_enter_but_not_to_stay_in(tmp_path):
    site = hall(tmp_path, 9, 12, RACKS, **KEYS)
    crowded = CrowdedTravel(site.lanes, [(3.5, 5), (3.5, 7), (5, 1)], 4.0)
    legs = [((1, 1), (3.5, 6)), ((3.5, 5), (3.5, 6)), ((1, 1), (5.5, 6)), ((1, 1), (5, 1))]
    more = [crowded.distance(*leg) - site.travel.distance(*leg) for leg in legs]
    assert more == pytest.approx([8, 0, 0, 0])


def test_a_point_far_off_the_map_has_no_way(tmp_path):
    assert hall(tmp_path, 4, 4, **KEYS).travel.path((1e4, -1e4), (1, 1)) == []
