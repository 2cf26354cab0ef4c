"""The allocator and the fleet on two hosts, with a bad network between them."""

import json
import time

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from support.namespaces import ENVIRONMENT, Cable
from support.robots import CORRIDOR, STARTUP, write_site
from support.ros import DONE_CPTA, wait_until

PARTITION = 10.0
ORDERS = 16


def test_packet_loss_and_a_partition_lose_no_order(ros, tmp_path):
    site = write_site(tmp_path, CORRIDOR.replace("speed: 2", "speed: 8"))
    orders = tmp_path / "orders.csv"
    rows = (f"A{number},{number * 17 % 40},2,3\n" for number in range(ORDERS))
    orders.write_text("order,x,y,demand\n" + "".join(rows))

    with Cable() as cable:
        office, floor = cable.hosts

        def start(host, *words):
            return ros.spawn([*host.enter, *DONE_CPTA, *words], ENVIRONMENT)

        def order(*words):
            process = start(office, "order", *words)
            assert process.wait(240) == 0
            return process.log

        cable.lose(20)
        allocator = start(office, "run", site, "--ros-args", "-p", "robot_timeout:=4")
        start(floor, "fleet", site)
        allocator.wait_for_log("ready:", STARTUP)
        order("submit", orders)
        order("wait", "A2")
        assert cable.dropped() > 0

        cable.lose(100)
        cut_at, said = time.monotonic(), len(allocator.log)
        wait_until(lambda: allocator.log[said:].count("is offline") == 2)
        wait_until(lambda: time.monotonic() - cut_at >= PARTITION)
        cable.lose(20)
        answer = order("wait", "--json", *(f"A{number}" for number in range(ORDERS)))

    assert [status["state"] for status in json.loads(answer)["orders"]] == ["delivered"] * ORDERS
    assert allocator.log[said:].count("is online") >= 2
