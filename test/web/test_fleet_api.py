import dataclasses
import io

import numpy as np
import pytest
from PIL import Image
from prometheus_client.parser import text_string_to_metric_families

from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.web.allocator import Answer
from support.web import ORDER, SITE, robot_json


def metrics(served):
    families = text_string_to_metric_families(served.get("/metrics").body.decode())
    samples = [sample for family in families for sample in family.samples]
    return {(sample.name, *sample.labels.values()): sample.value for sample in samples}


@pytest.mark.parametrize(
    ("method", "path", "body", "command"),
    [
        ("PATCH", "/api/robots/r1", {"paused": True, "recall": True}, ("r1", True, True)),
        ("PATCH", "/api/robots/r1", {"paused": False}, ("r1", False, False)),
        ("PATCH", "/api/stations/gate%2F2", {"open": False}, ("gate/2", False)),
        ("POST", "/api/stranded", {"order": "A", "action": "repick"}, ("", "A", "repick")),
    ],
)
def test_a_command_reaches_the_allocator_and_its_refusal_the_client(
    served, method, path, body, command
):
    assert served.ask(method, path, body).status == 200
    assert served.allocator.commands == [command]
    served.allocator.answer = Answer(False, "not now")
    refused = served.ask(method, path, body)
    assert (refused.status, refused.json["reason"]) == (409, "not now")


@pytest.mark.parametrize(
    ("method", "path", "body", "status"),
    [
        ("PATCH", "/api/robots/r9", {"paused": True}, 404),
        ("PATCH", "/api/robots/r1", {"paused": "false"}, 422),
        ("PATCH", "/api/stations/dock", {}, 422),
        ("POST", "/api/stranded", {"action": "write_off"}, 422),
        ("POST", "/api/stranded", {"robot": "r1", "action": "burn"}, 422),
        ("PUT", "/api/fleet", {}, 405),
        ("GET", "/api/nothing", None, 404),
    ],
)
def test_a_bad_command_goes_no_further(served, method, path, body, status):
    reply = served.ask(method, path, body)
    assert (reply.status, served.allocator.commands) == (status, [])
    assert reply.json["reason"]


def test_nothing_old_is_served_while_the_allocator_is_gone(impatient, served):
    with served.events("allocator") as events:
        served.allocator.fleet = None
        next(data for _, data, _ in events if data.get("online") is False)
    assert served.get("/api/fleet").status == served.post(ORDER).status == 503
    assert metrics(served) == {("done_cpta_allocator_up",): 0}
    assert served.get("/api/site").json["name"] == "shed"


def test_metrics_follow_the_fleet(served):
    robots = [robot_json("r1", battery=0.5, state="working"), robot_json("r2", load=7.0)]
    with served.events("fleet") as events:
        served.set_fleet(robots=robots, delivered=12, p95_wait=40.0, alarms=["the disk is full"])
        next(data for _, data, _ in events if data.get("delivered"))
    found = metrics(served)
    expected = {
        ("done_cpta_allocator_up",): 1,
        ("done_cpta_orders_delivered_total",): 12,
        ("done_cpta_wait_p95_seconds",): 40,
        ("done_cpta_alarms",): 1,
        ("done_cpta_robots", "working"): 1,
        ("done_cpta_robots", "offline"): 0,
        ("done_cpta_robot_load_kilograms", "r2"): 7,
        ("done_cpta_robot_battery_ratio", "r1"): 0.5,
        ("done_cpta_robot_battery_ratio", "r2"): None,
        ("done_cpta_station_open", "gate/2"): 1,
    }
    assert {key: found.get(key) for key in expected} == expected


def test_the_map_has_its_far_side_on_top(serve):
    free, occupied = np.array([[[1, 1, 0], [0, 0, 0]], [[0, 0, 0], [1, 0, 1]]], bool)
    served = serve(site=dataclasses.replace(SITE, floor=OccupancyMap(free, occupied, 1, (0, 0, 0))))
    picture = Image.open(io.BytesIO(served.get("/api/map.png").body))
    assert np.asarray(picture).tolist() == [[0, 205, 0], [254, 254, 205]]
    assert served.get("/api/site").json["map"]["width"] == 3
    assert serve().get("/api/map.png").status == 404


def test_a_robot_is_located_by_a_whole_pose(served):
    place = {"robot": "r1", "x": 3, "y": 4}
    assert served.ask("POST", "/api/locate", place).json["reason"] == "yaw is missing"
    assert served.ask("POST", "/api/locate", place | {"robot": "r9", "yaw": 1}).status == 404
    assert served.ask("POST", "/api/locate", place | {"yaw": 1}).status == 200
    assert served.allocator.commands == [("r1", (3, 4, 1))]
