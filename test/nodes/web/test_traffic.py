"""What the dashboard and RViz are told of traffic, by the real allocator over real DDS."""

import math
import re

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from visualization_msgs.msg import MarkerArray

from support.halls import pose, robot, write_lanes
from support.openapi import check
from support.robots import start_allocator
from support.ros import LATCHED, wait_until
from support.web import Client

WET = {"polygon": [[3, -1], [5, -1], [5, 1], [3, 1]], "speed": 0.5}


def test_lanes_held_floor_and_a_closure_reach_the_stream_and_the_markers(ros, tmp_path):
    site = write_lanes(
        tmp_path,
        two_way=[[(0, 0), (8, 0)], [(8, 0), (11, 0)]],
        one_way=[[(8, 0), (8, 6), (0, 6), (0, 0)]],
        stations={"dock": pose(0, 0)},
        robots={"r1": robot(11, 0)},
        areas={"wet": WET},
    )
    web = ros.start("web", site, "--port", 0)
    ros.start("fleet", site)
    start_allocator(ros, site, refine_seconds=0.0)
    web.wait_for_log("Dashboard: ")
    client = Client(re.search(r"http://127.0.0.1:\d+/", web.log)[0])
    floor, lanes = (
        ros.listen(MarkerArray, "markers"),
        ros.listen(MarkerArray, "lane_markers", LATCHED),
    )

    def drawn(messages, group):
        return [marker for marker in messages[-1].markers if marker.ns == group] if messages else []

    [arrows] = wait_until(lambda: drawn(lanes, "directions"))
    barbs = {(round(p.x), round(p.y)) for p in arrows.points}
    assert not any(y == 0 and 0 < x < 8 for x, y in barbs)
    assert all(
        wing.x > tip.x for wing, tip in zip(*[iter(arrows.points)] * 2, strict=True) if tip.y == 6
    )
    assert any(y == 6 for _, y in barbs)
    wait_until(lambda: drawn(floor, "robots"))  # one that is not heard yet holds its start unseen
    held, *_ = wait_until(lambda: drawn(floor, "held floor"))
    assert math.dist((held.points[0].x, held.points[0].y), (11, 0)) < 0.1 < held.scale.x
    assert drawn(floor, "slow areas") and not drawn(floor, "closed areas")

    with client.events("lanes,traffic") as events:

        def next_event(kind, condition):
            return next(data for name, data, _ in events if name == kind and condition(data))

        check(next_event("lanes", lambda data: data["starts"]), "Lanes")
        spill = {"open": False, "polygon": [3, 5, 5, 5, 5, 7]}
        assert client.ask("PATCH", "/api/areas/spill", spill).status == 200
        assert client.ask("PATCH", "/api/areas/other", {"open": True}).status == 409
        state = next_event("traffic", lambda data: len(data["areas"]) == 2)
        check(state, "TrafficState")
        assert {area["name"]: area["closed"] for area in state["areas"]} == {
            "wet": False,
            "spill": True,
        }
        assert client.ask("POST", "/api/off-floor", {"robot": "r1"}).status == 200
        next_event("traffic", lambda data: data["robots"][0]["state"] == "off_floor")
    wait_until(lambda: drawn(floor, "closed areas") and not drawn(floor, "robots"))
    assert not drawn(floor, "held floor")
