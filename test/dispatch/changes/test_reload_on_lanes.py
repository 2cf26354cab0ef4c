"""A reload keeps every robot's floor, and is refused where it could not."""

import pytest

from done_cpta_ros.errors import InputError
from support.halls import hall, pose, robot
from support.lanes import LaneBench, order

RACKS = [(3, 0, 9, 0.5), (3, 1.5, 9, 3.5), (3, 4.5, 9, 5)]  # single-file aisles at y = 1 and 4
ROBOTS = {"r1": robot(2, 1), "r2": robot(2, 2.5)}
AISLES = {y: [[3, y - 0.5], [9, y - 0.5], [9, y + 0.5], [3, y + 0.5]] for y in (1, 4)}


def two_aisles(folder, **keys):
    return hall(
        folder, 12, 5, RACKS, **{"robots": ROBOTS, "stations": {"dock": pose(0.6, 2.5)}, **keys}
    )


def test_a_shift_goes_on_through_reloads_with_no_contact(tmp_path):
    bench = LaneBench(two_aisles(tmp_path))
    names = [f"A{number}" for number in range(8)]
    bench.submit(*(order(name, (11, 1 + n % 4), demand=30) for n, name in enumerate(names)))
    slow = {"wet": {"polygon": AISLES[4], "speed": 0.7}}
    for keys in ({"areas": slow}, {"locations": {"new": pose(6, 1)}}, {}):
        bench.run(7)
        site = two_aisles(tmp_path, **keys)
        bench.dispatcher.reload(site)
        bench.fleet.use(site)
    bench.until(lambda: bench.delivered(*names))


def test_held_floor_cannot_be_closed_outgrown_or_left_without_its_robot(tmp_path):
    bench = LaneBench(two_aisles(tmp_path))
    bench.submit(order("A", (6, 1)))
    bench.until(lambda: any(one.pose.x > 4 for one in bench.fleet.robots.values()))
    idle = min(bench.fleet.robots.values(), key=lambda one: one.pose.x).name
    for keys, cause in [
        ({"areas": {"shut": {"polygon": AISLES[1], "closed": True}}}, "that would be closed"),
        ({"robots": ROBOTS | {idle: robot(2, 2.5, radius=0.35)}}, "would grow beyond the floor"),
        ({"robots": {n: one for n, one in ROBOTS.items() if n != idle}}, f"{idle} holds floor"),
    ]:
        site = two_aisles(tmp_path, **keys)
        with pytest.raises(InputError, match=cause):
            bench.dispatcher.reload(site)
    bench.dispatcher.take_off_floor(idle)
    assert bench.dispatcher.reload(site) == f"robots removed: {idle}"
