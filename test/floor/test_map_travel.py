import gc
import itertools
import math
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import ndimage

from done_cpta_ros.errors import InputError, UnreachableError
from done_cpta_ros.floor import map_travel, roadmap, space
from done_cpta_ros.floor.map_travel import MapTravel
from done_cpta_ros.floor.occupancy import OccupancyMap
from support.floors import Reference, room_with

RACKS = [(2, 0, 3, 5), (5, 2, 6, 8), (8, 3, 8.2, 3.2)]
CLOSED_ROOM = [(6, 0, 6.1, 8)]


@pytest.fixture(scope="module")
def racks():
    return MapTravel(room_with(10, 8, RACKS), 0.3, 0.5, [(1, 1)])


def length(path):
    return sum(itertools.starmap(math.dist, itertools.pairwise(path)))


def caves(seed):
    """Rough obstacles and specks on a turned grid: nothing lies along an axis."""
    rng = np.random.default_rng(seed)
    noise = ndimage.gaussian_filter(rng.normal(size=(150, 150)), 6)
    occupied = (noise > np.quantile(noise, 0.87)) | (rng.random(noise.shape) < 0.0005)
    return OccupancyMap(~occupied, occupied, 0.08, (3.0, -2.0, rng.uniform(-3, 3)))


@pytest.mark.parametrize("floor", [room_with(10, 8, RACKS), caves(1), caves(2), caves(3)])
def test_distances_are_within_five_percent_of_the_full_resolution_path(floor):
    reference = Reference(floor, 0.3)
    cells = reference.sample(np.random.default_rng(0), 120)
    ours = MapTravel(floor, 0.3).metric(reference.points(cells)).matrix[:6]
    exact = np.array([reference.metres(cell, cells) for cell in cells[:6]])
    np.testing.assert_allclose(ours, exact, rtol=0.05, atol=2 * floor.resolution)


def test_open_floor_is_crossed_in_a_straight_line(racks):
    assert racks.distance((0.5, 1), (1.5, 7)) == pytest.approx(math.hypot(1, 6))
    assert racks.path((0.5, 1), (1.5, 7)) == [(0.5, 1), (1.5, 7)]


def test_a_path_keeps_the_radius_from_racks_and_is_about_as_long_as_the_distance(racks):
    rng = np.random.default_rng(0)
    for _ in range(40):
        start, goal = (racks.snap((rng.choice([2, 3, 5, 6]), rng.uniform(1, 7))) for _ in range(2))
        path = racks.path(start, goal)
        assert (path[0], path[-1]) == (start, goal)
        assert -1e-6 <= length(path) - racks.distance(start, goal) <= 0.4 + 0.03 * length(path)
        x, y = np.concatenate([np.linspace(a, b, 100) for a, b in itertools.pairwise(path)]).T
        for left, bottom, right, top in RACKS:
            assert np.hypot(x - x.clip(left, right), y - y.clip(bottom, top)).min() > 0.3 - 0.05


def test_a_gap_is_used_only_by_a_robot_that_fits():
    floor = room_with(10, 8, [(5, 0, 5.2, 1), (5, 1.8, 5.2, 6)])
    assert MapTravel(floor, 0.3).distance((3, 1.4), (7, 1.4)) == pytest.approx(4)
    assert MapTravel(floor, 0.45).distance((3, 1.4), (7, 1.4)) > 10


def test_a_thin_diagonal_wall_stops_a_robot_of_no_size():
    wall = np.eye(40, dtype=bool)
    thin = MapTravel(OccupancyMap(~wall, wall, 1.0, (0, 0, 0)), 0.0)
    assert thin.distance((10.5, 29.5), (29.5, 10.5)) == math.inf


def test_unknown_floor_is_not_driven_on():
    known = room_with(10, 8, CLOSED_ROOM)
    floor = OccupancyMap(known.free, np.zeros_like(known.free), 0.05, (0, 0, 0))
    assert MapTravel(floor).distance((1, 1), (9, 1)) == math.inf


def test_a_turned_origin_turns_the_floor(racks):
    turned = MapTravel(room_with(10, 8, RACKS, origin=(100, 50, math.pi / 2)), 0.3)
    expected = racks.distance((1.01, 1.01), (9.01, 7.01))
    assert turned.distance((98.99, 51.01), (92.99, 59.01)) == pytest.approx(expected)


def test_a_map_inflated_in_strips_is_the_same(monkeypatch):
    whole = space.FreeSpace(caves(1), 0.3, [], 1.0).room
    monkeypatch.setattr(space, "_STRIP", 1)
    assert (space.FreeSpace(caves(1), 0.3, [], 1.0).room == whole).all()


def test_a_pick_on_a_racks_face_snaps_to_the_aisle_and_stays_there(racks):
    stand = racks.snap((3.0, 2.0))
    assert stand == pytest.approx((3.3, 2.0), abs=0.05)
    assert racks.snap(stand) == stand


@pytest.mark.parametrize(
    ("point", "reason"),
    [
        ((2.5, 2), "0.8. m away, beyond the snap_tolerance of 0.5 m"),
        ((50, 2), "off the map"),
        ((math.nan, 2), "off the map"),
    ],
)
def test_a_pick_out_of_reach_is_refused_with_the_reason(racks, point, reason):
    with pytest.raises(UnreachableError, match=reason):
        racks.snap(point)


def test_a_room_without_a_station_cannot_be_reached():
    closed = MapTravel(room_with(10, 8, CLOSED_ROOM), anchors=[(1, 1)])
    with pytest.raises(UnreachableError, match="no way from a station"):
        closed.snap((9, 4))
    assert closed.snap((6.1, 4))[0] < 6  # the nearest floor is inside, but leads nowhere
    assert closed.distance((9, 4), (1, 1)) == math.inf
    assert closed.path((9, 4), (1, 1)) == []


def test_rooms_with_a_station_each_are_served_apart():
    two = MapTravel(room_with(10, 8, CLOSED_ROOM), anchors=[(1, 1), (9, 1)])
    matrix = two.metric(np.array([two.snap((1, 4)), two.snap((9, 4)), (9, 1)]), passing=1).matrix
    assert matrix[2].tolist() == [math.inf, pytest.approx(3), 0]
    assert matrix[0, 1] == math.inf


def test_a_robot_against_a_rack_or_off_the_map_still_has_a_way(racks):
    assert racks.distance((1.95, 2), (1, 2)) == pytest.approx(0.95, abs=0.02)
    assert racks.distance((-3, 2), (1, 2)) == pytest.approx(4, abs=0.02)
    assert racks.distance((math.nan, 2), (1, 2)) == math.inf


def test_the_matrix_agrees_with_single_distances_as_points_come_and_go(racks):
    rng = np.random.default_rng(1)
    points = rng.uniform(0, 8, (30, 2))
    for size in (30, 200, 200, 20, 0, 30):
        points = np.vstack([rng.permutation(points)[: size // 2], rng.uniform(0, 8, (size, 2))])
        points = np.vstack([points, points[:2], rng.uniform(-1, 9, (3, 2))])
        matrix = racks.metric(points, passing=4 if size else 3).matrix
        assert (matrix == matrix.T).all()
        for one, other in rng.integers(0, [len(points), len(points) - 4], (40 * (size > 0), 2)):
            expected = racks.distance(points[one], points[other])
            assert matrix[one, other] == pytest.approx(expected, abs=1e-4)


def test_threads_get_the_same_answers():
    shared, alone = (MapTravel(room_with(10, 8, RACKS)) for _ in range(2))
    batches = np.random.default_rng(2).uniform(0, 8, (8, 60, 2))

    def ask(floor, points):
        return [*floor.metric(points, 5).matrix[0], *(floor.distance(p, (1, 1)) for p in points)]

    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(ask, [shared] * 8, batches))
    np.testing.assert_allclose(answers, [ask(alone, points) for points in batches], atol=1e-4)


def test_memory_stops_growing(monkeypatch):
    monkeypatch.setattr(roadmap, "_CACHE_GOALS", 16)
    monkeypatch.setattr(roadmap, "_CACHE_PLACES", 16)
    monkeypatch.setattr(map_travel, "_CACHE_LEGS", 16)
    floor = MapTravel(room_with(10, 8, RACKS))
    floor.metric(np.ones((50, 2)).cumsum(0) / 10)
    tracemalloc.start()
    for points in np.random.default_rng(3).uniform(0, 8, (12, 50, 2)):
        floor.metric(points, 5)
        floor.distance(points[0], points[1])
    gc.collect()
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 400_000  # the distances among all 540 points would take 1.2 MB


def test_a_map_that_cannot_be_used_is_refused(monkeypatch):
    with pytest.raises(InputError, match="no room for a robot of radius 3 m"):
        MapTravel(room_with(4, 4), 3.0)
    monkeypatch.setattr(space, "MAX_OBSTACLES", 1)
    with pytest.raises(InputError, match="2 separate obstacles; the limit is 1"):
        MapTravel(room_with(10, 8, RACKS))
