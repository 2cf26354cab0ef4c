"""Seeded shifts on random halls, under every fault at once. DONE_CPTA_SHIFTS sets how many."""

import os
import random

import pytest

from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.robot.lanes.keeper import MoveKeeper
from done_cpta_ros.sim.bodies import Bodies
from done_cpta_ros.sim.policies import make_policy
from done_cpta_ros.sim.shift import run_shift
from support.halls import hall, pose, robot
from support.lanes import LaneBench, contacts, order

SHIFTS = int(os.environ.get("DONE_CPTA_SHIFTS", 4))


def random_hall(folder, rng):
    """Racks with single-file or wider aisles, some of them dead ends. And its aisles."""
    radii = [rng.choice([0.2, 0.3, 0.45]) for _ in range(rng.randint(3, 7))]
    boxes, aisles, x = [], [], 0.0
    while x < 9:
        width = 2 * max(radii) + rng.choice([0.2, 0.5, 1.4])
        boxes.append((x, 3.5, x + 0.6, 8))
        aisles.append((x + 0.6, x + 0.6 + width))
        if rng.random() < 0.4:
            boxes.append((x, 7.7, x + 1.2 + width, 8))
        x += 0.6 + width
    boxes.append((x, 3.5, x + 0.6, 8))
    robots = {
        f"r{k}": robot(0.8 + 1.25 * k, rng.choice([1.9, 2.6]), radius, rng.uniform(0.7, 2.0))
        for k, radius in enumerate(radii)
    }
    stations = {"a": pose(2, 0.7), "b": {**pose(8, 0.7), "unload_time": 2}}
    site = hall(folder, x + 0.6, 10.5, boxes, stations=stations, robots=robots, pick_time=1)
    return site, aisles


def disturb(bench, aisles, rng):
    name = rng.choice(list(bench.fleet.robots))
    member, chance = bench.fleet.robots[name], rng.random()
    if chance < 0.3:
        member.held = not member.held and rng.random() < 0.5
    elif chance < 0.36:
        bench.restart()
    elif chance < 0.42:  # its follower starts again, and gets the latched moves
        member.moves = MoveKeeper()
        member.moves.accept(bench.moves[name])
    elif chance < 0.46:
        left, right = rng.choice(aisles)
        polygon = [(left, 4), (right, 4), (right, 7), (left, 7)]
        bench.dispatcher.set_area("aisle", False, polygon)
    elif chance < 0.5 and (left := [one for one in bench.books.orders.values() if not one.outcome]):
        bench.dispatcher.cancel(rng.choice(left).id)


@pytest.mark.parametrize("seed", range(SHIFTS))
def test_no_fault_brings_a_contact_or_leaves_an_order_undone(tmp_path, seed):
    rng = random.Random(seed)
    site, aisles = random_hall(tmp_path, rng)
    bench = LaneBench(site, seed=seed)
    bench.noise = 0.2
    for number in range(14):
        left, right = rng.choice(aisles)
        pick = (rng.uniform(left, right), rng.uniform(4, 7.2))
        assert not bench.submit(order(str(number), pick))[0].refusal
    for _ in range(60):
        disturb(bench, aisles, rng)
        bench.run(1)
    for member in bench.fleet.robots.values():
        member.held = False
    if "aisle" in bench.dispatcher.traffic.control.barriers.closed:
        bench.dispatcher.set_area("aisle", True)
    bench.finish(400)
    assert {bench.status(str(number)).state for number in range(14)} <= {"delivered", "cancelled"}


@pytest.mark.parametrize("seed", range(100, 100 + SHIFTS // 4))
def test_bodies_keep_clear_of_each_other_and_of_the_racks(tmp_path, seed):
    rng = random.Random(seed)
    site, aisles = random_hall(tmp_path, rng)
    orders = [
        (0, order(str(k), (rng.choice(rng.choice(aisles)), rng.uniform(3.5, 7.7))))
        for k in range(12)
    ]
    fleet, settings = Bodies(site), Settings(refine_seconds=0.0)

    def watch(_):
        assert not contacts(site, {name: one.pose for name, one in fleet.robots.items()})

    policy = make_policy("done-cpta", settings, 0, 0)
    shift = run_shift(
        site, policy, orders, seconds=400, settings=settings, fleet=fleet, watch=watch
    )
    assert len(shift.delivered) == 12
