"""The allocator learns what robots really take, and nothing else."""

import dataclasses
import random

import pytest

from done_cpta_ros.dispatch.learning.estimates import line
from done_cpta_ros.dispatch.reports.learned import learned
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import StationSpec
from support.dispatch import Bench, make_site, order, robot

DOCK = {"west": StationSpec(Pose(0, 0), unload_time=3.0, docks=1)}


def serve(bench, count=8, prefix="A"):
    """Orders one at a time. Returns the last one's wait over its first forecast."""
    for number in range(count):
        name, sent_at = f"{prefix}{number}", bench.fleet.now
        bench.submit(order(name, 4 + 7 * number % 23))
        bench.step()
        forecast = bench.status(name).expected_delivery - sent_at
        bench.finish()
    return bench.status(name).waited / forecast


def slower_than_it_says(path=None, **settings):
    """It drives at half its speed, and takes 6 s at a pick and 5 s at the dock."""
    site = make_site({"r1": robot(0, speed=2.0)}, DOCK, pick_time=1.0)
    bench = Bench(site, path, hold_timeout=60.0, **settings)
    member = bench.fleet.robots["r1"]
    member.spec = dataclasses.replace(member.spec, speed=1.0)
    member._site = dataclasses.replace(site, pick_time=6.0)
    bench.fleet.docks._stations = {"west": dataclasses.replace(DOCK["west"], unload_time=5.0)}
    return bench


def test_forecasts_come_true_for_a_robot_that_is_slower_than_its_site_file(tmp_path):
    bench = slower_than_it_says(tmp_path / "journal")
    assert serve(bench, 1, "first") > 2
    assert serve(bench) == pytest.approx(1, abs=0.05)
    bench.run(10)
    bench.restart()
    bench.step()
    assert serve(bench, 1, "restarted") == pytest.approx(1, abs=0.1)
    shown = learned(bench.books)
    figures = [shown[key][0] for key in ("pace", "pick_time", "unload_time")]
    assert figures == pytest.approx([2, 6, 5], rel=0.12)


def test_learning_can_be_turned_off():
    bench = slower_than_it_says(learn=False)
    assert serve(bench) > 1.8
    assert learned(bench.books)["robots"] == []


@pytest.mark.parametrize("step", [0.1, 1.0])
@pytest.mark.parametrize("pick_time", [0.0, 2.0])
def test_point_robots_teach_nothing_even_with_queues_and_a_blocked_aisle(step, pick_time):
    robots = {f"r{n}": robot(n, speed=1 + n / 2, capacity=2.0) for n in range(3)}
    bench = Bench(make_site(robots, DOCK, pick_time=pick_time))
    bench.submit(*(order(f"A{number}", 3 + 5 * number % 17) for number in range(36)))
    while bench.books.orders:
        bench.fleet.robots["r0"].held = 20 < bench.fleet.now < 45
        bench.step(step)
    shown = learned(bench.books)
    assert sum(shown["legs"]) > 10
    assert [shown[key] for key in ("pace", "delay", "pick_time")] == [
        [1] * 3,
        [0] * 3,
        [pick_time] * 3,
    ]
    assert (shown["unload_time"], shown["changeover"]) == ([3], [0])


def test_a_fifth_of_outliers_hardly_moves_the_line():
    rng = random.Random(1)
    legs = [
        (at, 4 + 1.5 * at + rng.gauss(0, 0.3)) for at in (rng.uniform(2, 20) for _ in range(40))
    ]
    legs[::5] = [(at, actual + rng.uniform(30, 300)) for at, actual in legs[::5]]
    assert line(legs).at(10) == pytest.approx(19, rel=0.04)
