"""SIGKILL at any moment loses nothing."""

import random
from collections import Counter

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from done_cpta_ros.msg import Order, OrderStatus, Route, StopResult
from done_cpta_ros.srv import ListOrders
from support.robots import CORRIDOR, order_msg, start_allocator, submit, write_site
from support.ros import EVERY_LATCHED, wait_until

KILLS = 20


def test_the_allocator_is_killed_twenty_times_in_one_shift(ros, tmp_path):
    site = write_site(tmp_path, CORRIDOR.replace("speed: 2", "speed: 15"))
    rng = random.Random(7)
    statuses = ros.listen(OrderStatus, "order_status")
    routes = [ros.listen(Route, f"{name}/route", EVERY_LATCHED) for name in ("r1", "r2")]
    results = [ros.listen(StopResult, f"{name}/stop_result") for name in ("r1", "r2")]
    orders = ros.publisher(Order, "orders", subscribers=0)
    ros.start("fleet", site)

    def news():
        return len(statuses) + sum(map(len, routes))

    acknowledged = set()
    for life in range(KILLS):
        allocator = start_allocator(ros, site, refine_seconds=0)
        for number in range(3):
            order = order_msg(f"A{life}-{number}", *rng.sample(range(40), 2), demand=3.0)
            assert submit(ros, order).accepted
            acknowledged.add(order.id)
        orders.publish(order_msg(f"T{life}", 20))  # the kill may come before or after its write
        moment = news() + rng.randint(0, 6)
        wait_until(lambda moment=moment: news() >= moment)
        allocator.kill()
    acknowledged |= {status.id for status in statuses}

    start_allocator(ros, site, refine_seconds=0)

    def all_delivered():
        listed = ros.call(ListOrders, "list_orders", finished=1000).orders
        return all(status.state == "delivered" for status in listed) and listed

    listed = wait_until(all_delivered, 180)
    assert acknowledged <= {status.id for status in listed}
    assert all(status.surplus == 0 for status in listed)

    meanings = {
        (stop.id, route.robot, stop.kind, stop.target)
        for heard in routes
        for route in heard
        for stop in route.stops
    }
    assert max(Counter(stop_id for stop_id, *_ in meanings).values()) == 1
    done = {result.stop_id for heard in results for result in heard if result.outcome == "done"}
    picked = Counter(target for id_, _, kind, target in meanings if kind == "pick" and id_ in done)
    assert max(picked.values()) == 1
