"""A vehicle keeps the route contract, whatever is lost or restarted."""

import json
import math
from itertools import combinations

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.vda5050.store import Store
from support import halls
from support.dispatch import make_site, order, robot
from support.vda5050.rig import Rig, vehicle
from support.vda5050.schemas import check_message

VERSIONS = ("2.0.0", "2.1.0", "3.0.0")


@pytest.fixture
def rig(tmp_path):
    return Rig(tmp_path)


@pytest.fixture
def pair(tmp_path):
    """The vehicle is on its way to a pick that a ROS robot could do too."""
    rig = Rig(tmp_path, make_site({"v": vehicle(0), "r": robot(20)}))
    rig.run(1)
    rig.submit(order("A", 5))
    rig.until(lambda: rig.v.machine.pose.x > 1)
    return rig


def released_actions(message):
    return [action for node in message["nodes"] if node["released"] for action in node["actions"]]


def error(level, **more):
    return {"errorType": "laser", "errorLevel": level, "errorDescription": "dirty lens", **more}


@pytest.mark.parametrize("version", VERSIONS)
def test_a_whole_shift_passes_the_schemas(tmp_path, data, version):
    vda = {"pick": {"stationName": "$place", "loadId": "$order", "height": 0.2}}
    spec = vehicle(0, version, vda=vda, speed=3.0, battery=Battery(100, 5, 0.4))
    rig = Rig(tmp_path, make_site({"v": spec}, chargers={"c": Pose(2, 3, 4.0)}))
    rig.submit(order("A", 9, y=2.0), order("X", 12))
    rig.until(lambda: rig.v.machine.pose.x > 1)
    rig.dispatcher.pause("v", True, recall=True)
    rig.run(3)
    rig.dispatcher.pause("v", False)
    rig.finish()
    rig.until(lambda: rig.v.machine.charging)
    rig.submit(order("B", 3))
    rig.finish()

    assert rig.picks() == [3, 9, 12] and not rig.v.warnings
    assert {"stateRequest", "cancelOrder", "stopCharging"} <= set(rig.v.instants())
    prefix = "vda5050/v3/acme/1/" if version == "3.0.0" else "uagv/v2/acme/1/"
    said = [(topic, json.loads(payload)) for topic, payload in rig.v.said[::5]]
    for topic, message in rig.v.sent + said:
        assert topic.startswith(prefix)
        check_message(data, topic, message)
    pick = [
        a for sent in rig.v.orders() for a in released_actions(sent) if a["actionType"] == "pick"
    ]
    given = {one["key"]: one["value"] for one in pick[-1]["actionParameters"]}
    assert given == {"stationName": rig.status("B").picks[0].id, "loadId": "B", "height": 0.2}


def test_the_base_ends_on_an_empty_node_and_stops_at_each_action(rig):
    rig.submit(order("A", 4, 8))
    rig.finish()
    for sent in rig.v.orders():
        base = [node for node in sent["nodes"] if node["released"]]
        assert not base[0]["actions"] and not base[-1]["actions"]
        if released_actions(sent):
            assert len({node["nodePosition"]["x"] for node in base}) == 1
    first = rig.v.orders()[0]["nodes"]
    horizon = [(n["nodePosition"]["x"], len(n["actions"])) for n in first if not n["released"]]
    assert horizon == [(4, 1), (4, 0), (8, 0)]
    assert len({sent["orderId"] for sent in rig.v.orders()}) == 1


@pytest.mark.parametrize("seed", range(4))
def test_losses_and_restarts_lose_no_order_and_repeat_no_pick(tmp_path, seed):
    robots = {"v": vehicle(0, VERSIONS[seed % 3], speed=2.0), "r": robot(15, speed=0.5)}
    rig = Rig(tmp_path, make_site(robots), seed)
    rig.v.loss = 0.25
    troubles = [rig.v.restart_bridge, rig.v.restart_machine, rig.restart]
    troubles += [
        lambda way=way: rig.v.cut.update(way) for way in (["up"], ["down"], ["up", "down"])
    ]
    for x in range(2, 18):
        rig.submit(order(f"A{x}", x))
        rig.run(rig.rng.uniform(1, 12))
        rig.rng.choice(troubles)()
        rig.run(rig.rng.choice([0, 2, 15]))
        rig.v.cut.clear()
    rig.finish()
    assert rig.picks() == list(range(2, 18)) and rig.v.machine.loads == 0
    assert all(rig.status(f"A{x}").state == "delivered" for x in range(2, 18))
    assert sum(kind == "pick" for kind, _ in rig.v.done) > 3


@pytest.mark.parametrize("seed", range(2))
def test_on_lanes_vehicles_keep_apart_from_robots_through_losses_and_restarts(tmp_path, seed):
    vda = {"manufacturer": "acme", "map": "floor"}
    robots = {
        "v": halls.robot(1, 1, vda5050=vda | {"serial": "1", "version": "3.0.0"}),
        "w": halls.robot(1, 3, vda5050=vda | {"serial": "2"}),
        "r": halls.robot(7, 3),
    }
    wall = [(4, 0, 4.3, 1.4), (4, 2.6, 4.3, 4)]
    keys = {"stations": {"dock": halls.pose(2, 2)}, "robots": robots}
    rig = Rig(tmp_path, halls.hall(tmp_path, 8, 4, wall, **keys), seed)
    bodies = [rig.fleet.robots["r"], *rig.vehicles.values()]

    def is_apart():
        points = [getattr(body, "machine", body).pose.point for body in bodies]
        assert all(math.dist(a, b) >= 0.6 for a, b in combinations(points, 2))

    places = [5.0 + n / 4 for n in range(9)]
    rig.submit(*(order(f"A{x}", x, y=1.0, demand=20.0) for x in places))
    for _ in range(12):
        one = rig.rng.choice(bodies[1:])
        one.loss = 0.2
        rig.rng.choice([one.restart_bridge, one.restart_machine, rig.restart, lambda: 0])()
        one.cut.update(rig.rng.choice([(), (), ("up", "down")]))
        end = rig.fleet.now + rig.rng.uniform(2, 14)
        rig.until(lambda end=end: is_apart() or rig.fleet.now > end)
        one.cut.clear()
    rig.until(lambda: is_apart() or not rig.books.orders)
    assert rig.picks() == pytest.approx(places, abs=0.11)
    assert all(one.done for one in bodies[1:])
    assert any(not edge["released"] for sent in rig.v.orders() for edge in sent["edges"])


def test_a_vehicle_that_loses_the_broker_on_its_way_picks_nothing(pair):
    pair.v.cut.update(["up", "down"])
    pair.finish()
    assert pair.reason() == ("offline", "it does not answer over MQTT")
    assert pair.v.machine.pose.x == 5
    pair.v.cut.clear()
    pair.run(20)
    assert pair.picks() == [5] and not pair.v.done and pair.reason() == ("idle", "")


def test_a_pick_that_has_begun_waits_for_a_silent_vehicle(pair):
    pair.until(lambda: pair.v.machine.is_doing("pick"))
    pair.v.cut.update(["up", "down"])
    pair.run(55)
    pair.v.cut.clear()
    pair.finish()
    assert pair.picks() == [5] and pair.v.done == [("pick", 5), ("drop", 0)]


def test_a_lost_action_is_not_sent_again_once_another_robot_has_done_it(pair):
    pair.until(lambda: any(map(released_actions, pair.v.orders())))
    pair.v._queues["down"].clear()
    pair.v.cut.update(["up", "down"])
    pair.finish()
    pair.v.restart_bridge()
    pair.v.cut.clear()
    pair.run(20)
    assert pair.picks() == [5] and not pair.v.done and not pair.books.robots["v"].called_off


def test_a_pick_that_a_restart_hid_is_known_by_the_load(pair):
    pair.until(lambda: pair.v.machine.is_doing("pick"))
    pair.v.cut.add("up")
    pair.until(lambda: pair.v.done)
    pair.v.restart_machine()
    pair.v.cut.clear()
    pair.finish()
    assert pair.picks() == [5] and pair.v.done[-1] == ("drop", 0)


def test_goods_that_are_gone_are_left_to_an_operator(pair):
    pair.until(lambda: pair.v.done and pair.v.machine.pose.x < 4)
    pair.v.restart_machine(keep_load=False)
    pair.run(60)
    assert pair.status("A").state == "picking" and pair.picks() == [5]
    assert "no longer holds its goods" in pair.reason()[1]
    pair.dispatcher.pause("v", True, recall=True)
    pair.dispatcher.resolve_stranded("v", "", "repick")
    pair.dispatcher.pause("v", False)
    pair.finish()
    assert pair.status("A").state == "delivered"


@pytest.mark.parametrize("recall", [False, True])
def test_a_cancel_or_a_recall_stops_the_vehicle_between_nodes(pair, recall):
    pair.dispatcher.pause("v", True, recall=True) if recall else pair.dispatcher.cancel("A")
    pair.run(10)
    assert pair.v.machine.pose.x < 2.5 and not pair.v.done
    pair.finish()
    pair.dispatcher.pause("v", False)
    pair.dispatcher.pause("r", True)
    pair.submit(order("B", 3))
    pair.finish()
    assert pair.v.done == [("pick", 3), ("drop", 0)] and not pair.v.warnings


def test_a_paused_vehicle_finishes_its_released_stop_and_gets_no_more(pair):
    pair.dispatcher.pause("v", True)
    pair.run(30)
    assert pair.v.done == [("pick", 5)] and pair.reason() == ("paused", "by an operator")


def test_a_cancel_lets_a_running_pick_end_and_the_goods_are_brought_in(pair):
    pair.until(lambda: pair.v.machine.is_doing("pick"))
    pair.dispatcher.cancel("A")
    pair.run(20)
    assert pair.v.done == [("pick", 5), ("drop", 0)]


def test_a_failed_pick_is_reported_in_the_vehicles_words_and_it_stays_there(pair):
    pair.v.machine.fails.add("pick")
    pair.until(lambda: pair.logged("v failed to pick at A/1: nothing is there"))
    assert pair.v.machine.pose.x == 5
    pair.finish()
    assert pair.status("A").state == "delivered" and not pair.v.done


@pytest.mark.parametrize(
    ("says", "words"),
    [
        ({"operatingMode": "MANUAL"}, "it is in manual mode"),
        ({"operatingMode": "TEACH_IN"}, "it is in teach-in mode"),
        ({"safetyState": {"eStop": "MANUAL"}}, "its emergency stop is active"),
        ({"safetyState": {"activeEmergencyStop": "REMOTE"}}, "its emergency stop is active"),
        ({"errors": [error("FATAL")]}, "it has a fatal error: dirty lens (laser)"),
        ({"paused": True}, "it has been paused at the vehicle"),
        ({"agvPosition": {"x": 0, "y": 0, "positionInitialized": False}}, "it is not localised"),
        ({"agvPosition": {"x": 0, "y": 0, "mapId": "up"}}, "it is on the map 'up', not on 'floor'"),
    ],
)
def test_what_keeps_a_vehicle_from_work_is_its_reason(rig, says, words):
    rig.v.machine.says = says
    rig.run(1)
    rig.submit(order("A", 2))
    rig.run(15)
    assert rig.reason()[1] == words and not rig.v.orders()
    rig.v.machine.says = {}
    rig.finish()


def test_a_warning_is_shown_and_stops_nothing(rig):
    rig.v.machine.says = {"errors": [error("WARNING")]}
    rig.submit(order("A", 2))
    rig.finish()
    assert rig.reason() == ("idle", "it reports: dirty lens (laser)")


def test_a_critical_error_ends_the_order_and_a_new_one_follows(pair):
    pair.v.machine.says = {"errors": [error("CRITICAL")]}
    pair.finish()
    assert pair.logged("it cannot go on: dirty lens") and pair.picks() == [5]


def test_a_refusal_is_the_robots_fault_and_fails_no_order(rig):
    rig.v.machine._refusal = lambda _: "loadType is missing"
    rig.submit(order("A", 2))
    rig.run(60)
    assert rig.status("A").state != "failed" and len(rig.v.orders()) < 20
    assert rig.logged("it refuses the order: loadType is missing")
    del rig.v.machine._refusal
    rig.finish()
    assert rig.picks() == [2]


def demand_load_type(machine, known):
    """Make it refuse an action that does not name that type of load."""
    take = machine.take

    def fussy(topic, payload):
        sent = json.loads(payload)
        actions = [action for node in sent.get("nodes", ()) for action in node["actions"]]
        if all({"key": "loadType", "value": known} in a["actionParameters"] for a in actions):
            machine.says = {} if topic == "order" else machine.says
            return take(topic, payload)
        references = [("orderId", sent["orderId"]), ("actionParameter", "loadType")]
        listed = [{"referenceKey": key, "referenceValue": value} for key, value in references]
        refusal = error("WARNING", errorDescription="bad action", errorReferences=listed)
        machine.says = {"errors": [refusal]}
        return None

    machine.take = fussy


@pytest.mark.parametrize("x", [0, 4])
def test_a_vehicle_that_demands_a_load_type_is_told_of_a_pallet_and_says_so(rig, x):
    demand_load_type(rig.v.machine, "EPAL")
    rig.submit(order("A", x), order("B", 6))
    rig.until(lambda: rig.v.machine.loads)
    rig.v.restart_bridge()
    rig.finish()
    assert rig.picks() == [x, 6]
    assert rig.reason()[1].endswith("so it is told EPAL") and rig.reason()[1] in rig.v.warnings


def test_a_load_type_of_the_site_file_is_never_replaced(tmp_path):
    rig = Rig(tmp_path, make_site({"v": vehicle(0, vda={"pick": {"loadType": "BOX"}})}))
    demand_load_type(rig.v.machine, "EPAL")
    rig.submit(order("A", 4))
    rig.run(30)
    assert rig.logged("it refuses the order: bad action (loadType)")
    assert not rig.picks() and "EPAL" not in json.dumps(rig.v.orders())


def test_an_order_of_unknown_origin_is_cancelled(pair):
    pair.v.store.path.unlink()
    pair.v.restart_bridge()
    pair.finish()
    assert "cancelOrder" in pair.v.instants() and pair.picks() == [5]


@pytest.mark.parametrize("version", VERSIONS[1:])
def test_requests_for_the_state_do_not_pile_up_in_it(tmp_path, monkeypatch, version):
    monkeypatch.setattr("done_cpta_ros.vda5050.state._MOST_ACTIONS", 10)
    rig = Rig(tmp_path, make_site({"v": vehicle(0, version)}))
    for charging in (False, True):
        rig.v.machine.charging = charging
        rig.run(50)
        assert len(rig.v.bridge.contact.state.actions) < 14 and rig.reason() == ("idle", "")


def test_nothing_is_sent_that_is_not_on_disk(rig):
    draft = rig.folder / "v.json.order.new"
    draft.mkdir()
    rig.submit(order("A", 2))
    rig.run(10)
    assert not rig.v.orders() and "cannot write" in rig.reason()[1]
    draft.rmdir()
    rig.finish()


@pytest.mark.parametrize("text", ["{", '{"version": 1, "order": {"base": 3}}', '{"version": 2}'])
def test_a_state_file_that_cannot_be_read_is_refused_and_kept(tmp_path, text):
    (tmp_path / "v.json.order").write_text(text)
    with pytest.raises(InputError, match=r"v\.json\.order: the file (is damaged|has format 2)"):
        Store(tmp_path / "v.json", "v")
    assert (tmp_path / "v.json.order").read_text() == text
