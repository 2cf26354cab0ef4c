"""Each size of robot has its own floor."""

import math

import pytest
from PIL import Image

from done_cpta_ros import InputError, check_plan, load_site, site_problem, solve
from done_cpta_ros.floor.sizes import MAX_SIZES, FleetTravel
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.planning.arrays import to_arrays
from support.floors import room_with
from support.problems import targets

# A wall at x = 6 has a door of 1 m at y = 2 and a gap of 2 m at the top. Behind another door of
# 1 m lies a closet, from x = 10.
WALL = [(6, 0, 6.1, 1.5), (6, 2.5, 6.1, 8)]
CLOSET = [(10, 0, 10.1, 1.5), (10, 2.5, 10.1, 10)]
FLOOR = room_with(14, 10, WALL + CLOSET)


@pytest.fixture(scope="module")
def travel():
    return FleetTravel(FLOOR, [0.3, 0.6], anchors=[(2, 2)])


@pytest.fixture
def load(tmp_path):
    Image.fromarray(FLOOR.free[::-1].astype("uint8") * 254).save(tmp_path / "map.png")
    (tmp_path / "map.yaml").write_text(
        "{image: map.png, resolution: 0.05, origin: [0, 0, 0], occupied_thresh: 0.65,"
        " free_thresh: 0.25}"
    )

    def load(small="x: 2, y: 3", large="x: 2, y: 5", station="x: 2, y: 2"):
        (tmp_path / "site.yaml").write_text(
            f"travel: map.yaml\nstations: {{dock: {{x: 2, y: 2}}, other: {{{station}}}}}\nrobots:\n"
            f"  small: {{capacity: 10, speed: 1, radius: 0.3, start: {{{small}}}}}\n"
            f"  large: {{capacity: 90, speed: 9, radius: 0.6, start: {{{large}}}}}\n"
        )
        return load_site(tmp_path / "site.yaml")

    return load


def plan_for(site, *picks):
    orders = [OrderRequest(f"o{n}", (PickRequest(*pick),)) for n, pick in enumerate(picks)]
    problem = site_problem(site, orders)
    plan = solve(problem, iterations=200)
    assert check_plan(problem, plan) == []
    return plan


def test_a_small_robot_takes_the_door_and_a_large_one_goes_round(travel):
    small, large = (travel.for_radius(radius).distance((4, 2), (8, 2)) for radius in (0.3, 0.6))
    assert small == pytest.approx(4)
    assert large == travel.distance((4, 2), (8, 2)) > 13


@pytest.mark.parametrize("place", [(12, 5), (10.15, 5), (6.05, 2)], ids=["room", "wall", "door"])
def test_a_large_robot_has_no_way_to_where_only_a_small_one_stands(travel, place):
    spot = travel.snap(place) if place[0] > 10 else place
    assert math.dist(spot, place) < 0.35
    assert travel.for_radius(0.3).distance((2, 2), spot) < math.inf
    assert travel.for_radius(0.6).distance((2, 2), spot) == math.inf
    assert travel.for_radius(0.6).path((2, 2), spot) == []
    assert travel.path((2, 2), spot)[-1] == spot


def test_a_shelf_is_served_from_where_the_largest_robot_can_stand(travel):
    assert travel.snap((5.99, 5)) == pytest.approx((5.4, 5), abs=0.06)


def test_of_many_sizes_few_are_built_and_the_door_still_parts_them():
    radii = [0.3 + 0.02 * step for step in range(17)]
    many = FleetTravel(FLOOR, radii, anchors=[(2, 2)])
    assert len({many.for_radius(radius) for radius in radii}) <= MAX_SIZES
    through = [many.for_radius(radius).distance((4, 2), (8, 2)) < 5 for radius in radii]
    assert through == [radius < 0.47 for radius in radii]


def test_sizes_with_the_same_passages_share_their_distances(load):
    site = load()
    same = FleetTravel(FLOOR, [0.2, 0.3], anchors=[(2, 2)])
    problem = site_problem(site, [])
    assert len(to_arrays(problem).metric.matrix) == 2
    first, second = same.metrics(to_arrays(problem).metric.points, 2, [0.2, 0.3])
    assert first is second


def test_a_pick_is_left_to_the_robots_that_reach_it(load):
    plan = plan_for(load(), (1, 12, 5), (50, 12, 6), (50, 8, 2))
    assert {robot: stops[0] for robot, stops in targets(plan).items()} == {
        "small": "o0/1",
        "large": "o2/1",
    }
    assert [left.reason for left in plan.unassigned] == [
        "no robot that could carry it can reach it"
    ]


def test_a_large_robot_passes_over_a_station_that_it_cannot_stand_at(load):
    plan = plan_for(load(station="x: 10.3, y: 4"), (50, 8, 2))
    assert targets(plan) == {"large": ["o0/1", "dock"]}


def test_a_pick_that_no_robot_reaches_is_refused(load):
    with pytest.raises(InputError, match="no robot can reach"):
        plan_for(load(), (1, 30, 5))


def test_a_robot_starts_on_its_own_floor(load):
    assert load(small="x: 12, y: 5").robots["small"].start.point == (12, 5)
    with pytest.raises(InputError, match=r"large\.start: .*wide enough for a radius of 0\.6"):
        load(large="x: 12, y: 5")
