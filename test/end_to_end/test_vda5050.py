"""The bridge as a process, with a real broker and a vehicle that others wrote."""

import json
import math
import re
import sys
from itertools import combinations
from types import SimpleNamespace

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from nav_msgs.msg import Odometry

from done_cpta_ros.msg import Order, Pick, Route, StopResult
from done_cpta_ros.nodes.convert import point_msg
from done_cpta_ros.nodes.qos import SENSOR
from done_cpta_ros.srv import CancelOrder, ReloadSite
from support.halls import pose, robot, write_hall
from support.robots import STARTUP, latest_state, start_allocator, status_of, submit, write_site
from support.ros import DONE_CPTA, EVERY_LATCHED, wait_until
from support.vda5050.broker import Mosquitto, Tap, listens, needs_mosquitto, needs_peer, start_peer
from support.vda5050.schemas import check_message

pytestmark = needs_mosquitto

PLAIN = """\
stations:
  dock: {x: 0, y: 0}
chargers:
  plug: {x: 1, y: 1}
robots:
  agv1:
    capacity: 500
    speed: 10
    slots: 1
    vda5050: {manufacturer: acme, serial: "017", version: 2.0.0, map: floor,
              pick: {stationType: floor}, drop: {stationType: floor}}
  agv2: {capacity: 1, speed: 1, vda5050: {manufacturer: acme, serial: "018"}}
"""


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as broker:
        yield broker


@pytest.fixture
def tap(broker):
    with Tap(broker) as tap:
        yield tap


def order(ros, name, x, y, demand=20.0):
    picks = [Pick(position=point_msg(x, y), demand=demand)]
    assert submit(ros, Order(id=name, picks=picks)).accepted


def delivered(ros, *names):
    return all(status_of(ros, name).state == "delivered" for name in names)


def is_running(state, kind):
    states = [one for one in state.get("actionStates", ()) if one["actionType"] == kind]
    return any(one["actionStatus"] == "RUNNING" for one in states)


def finished_picks(tap):
    """The x of each, from the vehicles' own states."""
    places = {}
    for state in tap.on("/state"):
        for action in state["actionStates"]:
            if (action["actionType"], action["actionStatus"]) == ("pick", "FINISHED"):
                places.setdefault(action["actionId"], state["agvPosition"]["x"])
    return list(places.values())


def check_all_sent(tap, data):
    for topic, message in tap.heard[:]:
        if topic.endswith(("/order", "/instantActions")):
            check_message(data, topic, message)


@needs_peer
def test_the_stock_vehicle_charges_cancels_and_delivers_beside_a_babbling_one(
    ros, tmp_path, broker, tap, data
):
    site = write_site(tmp_path, PLAIN)
    bridge = ros.start("vda5050", site, "--broker", broker.url)
    quick = {"timeLapse": 10, "tickRate": 20, "vehicleSpeed": 1, "fullBatteryChargeTime": 0.01}
    vehicle = start_peer(ros, broker, "017", 0, 0, initialBatteryCharge=15, **quick)
    start_allocator(ros, site, battery_resume=0.4, robot_timeout=3)
    state = latest_state(ros)
    wait_until(lambda: tap.state("017").get("batteryState", {}).get("charging"))
    for junk in (b"\xff\x00", b"[" * 100_000, b"[]", b"x" * 5_000_000):
        for serial in ("017", "018", "stranger"):
            tap.client.publish(f"uagv/v2/acme/{serial}/state", junk)

    order(ros, "far", 300, 0)
    wait_until(lambda: tap.state("017")["agvPosition"]["x"] > 2)
    assert ros.call(CancelOrder, "cancel_order", id="far").accepted
    order(ros, "A", 3, 1)
    order(ros, "B", 4, 1)
    wait_until(lambda: delivered(ros, "A", "B"))
    assert sorted(finished_picks(tap)) == [3, 4]
    assert "agv1: failed" not in bridge.log and "ignoring a message on uagv/v2" in bridge.log
    assert state().robots[0].battery > 0.4
    assert "so it is told EPAL" in bridge.log
    wait_until(lambda: "so it is told EPAL" in state().robots[0].reason)
    assert state().robots[1].reason == "no state has come on uagv/v2/acme/018/state"
    check_all_sent(tap, data)

    vehicle.kill()
    wait_until(lambda: state().robots[0].state == "offline")
    assert state().robots[0].reason == "its connection to the broker is broken"
    assert bridge.interrupt() == 0 and "Traceback" not in bridge.log


@needs_peer
def test_vehicles_and_a_ros_robot_share_a_floor_through_kills(ros, tmp_path, broker, tap, data):
    pallet = {"stationType": "floor", "loadType": "EPAL", "duration": 1}
    keys = {"manufacturer": "acme", "map": "floor", "pick": pallet, "drop": pallet}
    starts = {"a": (1, 1), "b": (1, 3)}
    robots = {
        name: robot(*start, speed=4, slots=1, vda5050=keys | {"serial": name})
        for name, start in starts.items()
    }
    robots["r"] = robot(7, 3.2, speed=4, capacity=10)
    door = [(3.5, 0, 3.8, 1.4), (3.5, 2.6, 3.8, 4)]
    stations = {"south": pose(2.5, 0.6), "north": pose(2.5, 3.4)}
    site = write_hall(tmp_path, 8, 4, door, stations=stations, robots=robots)

    def start_bridge():
        return ros.start("vda5050", site, "--broker", broker.url)

    def start_vehicle(name, x, y):
        quick = {"timeLapse": 4, "tickRate": 20, "vehicleSpeed": 1}
        return start_peer(ros, broker, name, x, y, publishVisualizationInterval=50, **quick)

    def wait_for(what):
        return wait_until(lambda: next((n for n in starts if what(tap.state(n))), None))

    def measure(odometry):
        if all(map(tap.state, starts)):
            at = odometry.pose.pose.position
            points = [(at.x, at.y), *(tap.pose(name) for name in starts)]
            gaps.extend(math.dist(*pair) for pair in combinations(points, 2))

    gaps = []
    bridge, allocator = start_bridge(), start_allocator(ros, site)
    vehicles = {name: start_vehicle(name, *start) for name, start in starts.items()}
    routes = ros.listen(Route, "r/route", EVERY_LATCHED)
    results = ros.listen(StopResult, "r/stop_result")
    ros.node.create_subscription(Odometry, "r/odom", measure, SENSOR)
    ros.start("fleet", site)
    state = latest_state(ros)
    wait_until(lambda: gaps and all(one.state == "idle" for one in state().robots))
    places = {f"heavy{n}": (4.6 + 0.3 * n, 0.6 + 1.4 * (n % 2)) for n in range(4)}
    places |= {"light0": (6.4, 3.2, 8.0), "light1": (7.0, 2.0, 8.0)}
    for name, point in places.items():
        order(ros, name, *point)

    wait_for(lambda said: is_running(said, "pick"))
    bridge.kill()
    start_bridge()
    wait_for(lambda said: is_running(said, "drop"))
    allocator.kill()
    start_allocator(ros, site)
    name = wait_for(lambda said: said["driving"] and not said.get("loads"))
    vehicles[name].kill()
    start_vehicle(name, *tap.pose(name))
    wait_for(lambda said: is_running(said, "pick"))
    broker.kill()
    broker.start()
    wait_until(lambda: delivered(ros, *places), 120)

    stops = {stop.id: stop for route in routes for stop in route.stops if stop.kind == "pick"}
    done = {result.stop_id for result in results if result.outcome == "done"} & stops.keys()
    by_robot = [stops[stop_id].pose.position.x for stop_id in done]
    assert by_robot
    wanted = [x for x, *_ in places.values()]
    assert sorted(by_robot + finished_picks(tap)) == pytest.approx(wanted, abs=0.11)
    assert all(status_of(ros, name).surplus == 0 for name in places)
    assert min(gaps) >= 0.6
    assert not any("load already picked" in str(said["errors"]) for said in tap.on("/state"))
    check_all_sent(tap, data)


def test_the_bridge_follows_a_reload(ros, tmp_path, broker, tap):
    def write(**vehicles):
        robots = {
            name: robot(n, 0, speed=10, vda5050={"manufacturer": "acme", "serial": name} | keys)
            for n, (name, keys) in enumerate(vehicles.items())
        }
        return write_site(tmp_path, json.dumps({"stations": {"s": pose(0, 0)}, "robots": robots}))

    def reload(words, **vehicles):
        write(**vehicles)
        assert ros.call(ReloadSite, "reload_site").accepted
        bridge.wait_for_log(f"the site is reloaded: {words}\n")

    newest = {"version": "3.0.0"}
    both = write(old={}, new=newest).rename(tmp_path / "both.yaml")
    ros.spawn([sys.executable, "-m", "done_cpta_ros.vda5050.virtual_fleet", both, broker.port])
    site = write(old={})
    bridge = ros.start("vda5050", site, "--broker", broker.url)
    start_allocator(ros, site)
    bridge.wait_for_log("old is ready for work")
    reload("old, new", old={}, new=newest)
    reload("new", new=newest | {"pick": {"height": 2}})
    order(ros, "A", 3, 0)
    wait_until(lambda: delivered(ros, "A"))
    assert "'key': 'height'" in str(tap.on("v3/acme/new/order")) and not tap.on("old/order")
    asked = tap.on("old/instantActions")
    polls = len(tap.on("new/instantActions"))
    wait_until(lambda: len(tap.on("new/instantActions")) > polls + 1)
    assert tap.on("old/instantActions") == asked


def test_the_demo_sets_vehicles_going_with_one_command_and_leaves_no_broker(ros):
    demo = ros.spawn([*DONE_CPTA, "demo", "--vda5050", "--no-browser", "--port=0", "--endless"])
    demo.wait_for_log("Dashboard:", STARTUP)
    port = int(re.search(r"Broker: mqtt://127.0.0.1:(\d+)", demo.log)[1])
    with Tap(SimpleNamespace(port=port)) as tap:
        wait_until(lambda: any(said["driving"] for said in tap.on("/state")))
    assert demo.interrupt() == 0 and not listens(port)
