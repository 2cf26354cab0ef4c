"""Every rule at once, for hours, on the demo site."""

import random
from dataclasses import replace

from done_cpta_ros.formats.resources import config_path
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.sim.orders import OrderMix, OrderStream
from support.dispatch import FINAL, Bench

HOURS = 4


def test_every_order_ends_and_no_battery_runs_flat():
    site = load_site(config_path("aisle_demo.yaml")).without_lanes()
    bench = Bench(site, refine_seconds=0.01, gather_time=1.0, replan_interval=5.0)
    stream = OrderStream(site, 1, OrderMix(named_station=0.2, priority=0.1, due=0.2))
    rng = random.Random(1)
    for member in bench.fleet.robots.values():
        member.failure_rate = 0.03
    orders = []
    for second in range(HOURS * 3600):
        if rng.random() < 0.1:
            orders.append(stream.next_order())
            bench.submit(orders[-1])
        if rng.random() < 0.005 and bench.status(orders[-1].id).state not in FINAL:
            bench.dispatcher.cancel(orders[-1].id)
        if second % 300 == 0:
            troubled = second % 900 == 0
            bench.dispatcher.set_station("dock_a", not troubled)
            bench.dispatcher.pause("r3", troubled)
            bench.silent = {"r5"} if second % 1500 == 300 else set()
        if second % 2000 == 1999:
            bench.restart()
        bench.step(1.0, sweep=False)
    bench.finish(3600)

    statuses = [bench.status(order.id) for order in orders]
    assert {status.state for status in statuses} <= FINAL
    assert sum(status.state == "delivered" for status in statuses) > 0.9 * len(orders)
    assert all(len(bench.stations_reached(order.id)) <= 1 for order in orders)
    assert bench.did("charge") and bench.did("park")
    assert all(member.lowest_battery > 0.02 for member in bench.fleet.robots.values())
    assert all(member.keeper.load == 0 for member in bench.fleet.robots.values())


def test_a_stream_repeats_with_its_seed_and_needs_no_locations():
    site = replace(load_site(config_path("aisle_demo.yaml")), locations={})
    streams = [OrderStream(site, seed) for seed in (1, 1, 2)]
    first, same, other = ([stream.next_order() for _ in range(20)] for stream in streams)
    assert first == same != other
    assert not any(receipt.refusal for receipt in Bench(site).submit(*first))
