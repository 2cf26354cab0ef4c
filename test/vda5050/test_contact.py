"""What comes in is read leniently, and nonsense changes nothing."""

import json
import random

import pytest

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.vda5050 import Vda5050
from done_cpta_ros.vda5050 import words
from done_cpta_ros.vda5050.contact import Contact
from support.floors import room_with

VEHICLE = Vda5050("acme", "017", map="floor")
STATE = {
    "headerId": 7,
    "timestamp": "2026-01-01T10:00:07.000Z",
    "manufacturer": "acme",
    "serialNumber": "017",
    "orderId": "A",
    "nodeStates": [],
    "agvPosition": {"x": 1, "y": 2, "theta": 0.5, "mapId": "floor"},
    "actionStates": [{"actionId": "p", "actionType": "pick", "actionStatus": "PAUSED"}],
    "errors": [{"errorType": "x", "errorReferences": [{"referenceKey": "orderId"}]}],
    "batteryState": {"batteryCharge": 40, "charging": False},
    "safetyState": {"eStop": "NONE"},
}


@pytest.fixture
def contact():
    warnings = []
    contact = Contact(VEHICLE, warnings.append)
    contact.warnings = warnings
    say(contact)
    return contact


def say(contact, now=0.0, topic="state", **changes):
    contact.take(topic, json.dumps(STATE | changes).encode(), now)


def test_a_sparse_state_is_enough(contact):
    state = contact.fresh(0)
    assert (state.battery, state.loads, state.idle) == (0.4, None, False)
    assert (contact.new_pose(), contact.new_pose()) == (Pose(1, 2, 0.5), None)
    assert not words.hindrance(state, VEHICLE)


def test_numbers_as_text_and_the_other_versions_names_are_read(contact):
    place = {"x": "3.5", "y": 4, "localized": "true"}
    say(contact, agvPosition=None, mobileRobotPosition=place, orderUpdateId="3", loads=[{}])
    assert (contact.new_pose(), contact.state.update, contact.state.loads) == (Pose(3.5, 4), 3, 1)


@pytest.mark.parametrize(
    "payload",
    [
        b"",
        b"\xff\xfe",
        b"[" * 100_000,
        b"null",
        b"{}",
        b'{"orderId": []}',
        b'{"orderId": "", "nodeStates": 3}',
        b'{"orderId": "", "headerId": ' + b"9" * 5000 + b",",
        json.dumps(STATE | {"serialNumber": "018", "orderId": "B"}).encode(),
    ],
    ids=range(9),
)
def test_a_malformed_or_foreign_message_is_no_sign_of_life_and_warns_once(contact, payload):
    before = contact.state
    for now in (2, 3):
        contact.take("state", payload, now)
    assert contact.state is before and contact.fresh(4) is None and len(contact.warnings) == 1


def test_no_value_anywhere_raises_or_gives_unfit_words(contact):
    rng = random.Random(1)
    odd = [None, True, -1, 1e308, 10**400, float("nan"), "", "\ud800\x00\n", "x" * 999, [[]], {}]

    def spoil(value):
        if rng.random() < 0.1:
            return rng.choice(odd)
        if isinstance(value, dict):
            return {key: spoil(one) for key, one in value.items()}
        return [spoil(one) for one in value] if isinstance(value, list) else value

    for now in range(1000):
        topic = rng.choice(["state", "state", "visualization", "connection"])
        contact.take(topic, json.dumps(spoil(STATE | {"operatingMode": "MANUAL"})).encode(), now)
        assert (words.hindrance(contact.state, VEHICLE) + words.remark(contact.state)).isprintable()
        assert all(abs(value) < 1e309 for value in contact.new_pose() or ())


def test_a_position_far_off_the_sites_map_is_no_position():
    contact = Contact(VEHICLE, print, room_with(8, 4, ()))
    for topic in ("state", "visualization"):
        say(contact, topic=topic, agvPosition={"x": 1e7, "y": 0})
    assert (contact.new_pose(), contact.state.position) == (None, None)
    say(contact, agvPosition={"x": -5, "y": 0})
    assert contact.new_pose() == Pose(-5, 0)


def test_an_overtaken_state_is_dropped_but_a_restarted_count_is_not(contact):
    say(contact, 1, headerId=6, timestamp="2026-01-01T10:00:06.000Z", orderId="old")
    assert contact.state.order_id == "A"
    say(contact, 2, headerId=0, timestamp="2026-01-01T10:00:09.000Z", orderId="")
    assert contact.state.order_id == ""


@pytest.mark.parametrize("word", ["CONNECTIONBROKEN", "CONNECTION_BROKEN", "OFFLINE"])
def test_a_last_will_ends_the_contact_and_only_a_state_renews_it(contact, word):
    say(contact, topic="connection", connectionState=word)
    say(contact, topic="connection", connectionState="ONLINE")
    say(contact, topic="visualization")
    assert contact.fresh(0) is None
    say(contact, 1)
    assert contact.fresh(1)
