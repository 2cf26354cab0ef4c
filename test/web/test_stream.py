import socket

import pytest

from done_cpta_ros.web import order_book, stream
from support.waiting import wait_until
from support.web import NOW, fleet_json, order_json, route_json


def take(events, count):
    """The next events, each as its kind and its order's id and state."""
    taken = [next(events) for _ in range(count)]
    return [(kind, data.get("id"), data.get("state")) for kind, data, _ in taken]


def present_orders(served):
    """The state of each order that a new reader is told about."""
    with served.events("order,allocator") as events:
        next(events)
        served.set_order("last")
        states = {}
        while "last" not in states:
            kind, data, _ = next(events)
            states = {} if kind == "reset" else {**states, data.get("id"): data.get("state")}
    return {key: state for key, state in states.items() if key not in (None, "last")}


RESET = ("reset", None, None)


@pytest.fixture
def served(served):
    """After its first listing, which would otherwise repeat what a test publishes."""
    served.get("/api/fleet")
    return served


def test_a_stream_gives_the_present_state_and_then_each_change(served):
    served.set_order("A")
    served.set_order("A", "assigned")
    with served.events("order") as events:
        assert take(events, 2) == [RESET, ("order", "A", "assigned")]
        served.set_order("A", "picking")
        assert take(events, 1) == [("order", "A", "picking")]


def test_a_reader_resumes_where_it_stopped_unless_it_has_missed_too_much(served, monkeypatch):
    monkeypatch.setattr(order_book, "FINISHED_KEPT", 1)
    served.set_order("A")
    with served.events("order") as events:
        *_, last_id = next(event for event in events if event[0] == "order")
    served.set_order("B", "delivered")
    with served.events("order", last_id) as events:
        assert take(events, 1) == [("order", "B", "delivered")]
    served.set_order("C", "delivered")
    for unusable in (last_id, "another-1"):
        with served.events("order", unusable) as events:
            assert take(events, 3) == [RESET, ("order", "A", "queued"), ("order", "C", "delivered")]


def test_a_refused_resubmission_does_not_replace_the_order(served):
    served.set_order("A", "picking")
    served.on_loop(served.allocator.listener.on_order, order_json("A", "rejected"))
    with served.events("order,rejection") as events:
        assert take(events, 3)[1:] == [("order", "A", "picking"), ("rejection", "A", "rejected")]


def test_orders_are_listed_again_when_the_allocator_restarts(served):
    served.set_order("forgotten")
    served.set_order("finished")
    after = [order_json("finished", "delivered"), *(order_json(f"new-{n}") for n in range(600))]
    served.allocator.orders = {order["id"]: order for order in after}
    with served.events("order") as events:
        served.set_fleet(instance="second")
        next(data for _, data, _ in events if data.get("id") == "new-599")
    assert present_orders(served) == {order["id"]: order["state"] for order in after}


def test_a_status_that_comes_during_a_listing_beats_the_listed_one(served):
    async def list_too_late(*_):
        served.allocator.set_order(order_json("A", "delivered"))
        return [order_json("A"), order_json("B")], False

    served.allocator.list_orders = list_too_late
    with served.events("order") as events:
        served.set_fleet(instance="second")
        next(data for _, data, _ in events if data.get("id") == "B")
    assert present_orders(served) == {"A": "delivered", "B": "queued"}


def test_routes_are_wanted_only_while_read_and_come_with_their_lines(served):
    with served.events("route") as events:
        assert served.allocator.wanted == {"route"}
        route = route_json("r1", [(5, 6), *((x, 6) for x in range(6, 20))], released=2)
        served.on_loop(served.allocator.listener.on_route, route)
        stops = next(data for kind, data, _ in events if kind == "route")["stops"]
    assert [stop["path"] for stop in stops[:2]] == [[[2, 2], [5, 2], [5, 6]], [[5, 6], [6, 6]]]
    assert [bool(stop["path"]) for stop in stops] == [True] * 8 + [False] * 7
    wait_until(lambda: not served.allocator.wanted)


def test_a_reader_that_does_not_read_holds_no_backlog_and_is_cut_off(served, monkeypatch):
    monkeypatch.setattr(stream, "STALL", 0.5)
    monkeypatch.setattr(stream, "_GATHER", 0.001)
    readers, fleet = served.server.stream.readers, fleet_json(served.allocator.site)
    size, buffered = 500_000, []

    def publish():
        served.allocator.listener.on_fleet({**fleet, "alarms": ["x" * size]})
        buffered.extend(transport.get_write_buffer_size() for transport in readers)
        return not readers

    with socket.create_connection((served.host, served.port)) as stalled:
        stalled.sendall(b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
        wait_until(lambda: readers)
        wait_until(lambda: served.on_loop(publish))
    assert 0 < max(buffered) < 2 * size
    assert served.get("/api/fleet").json["stamp"] == NOW


def test_the_feed_does_not_grow_with_finished_or_rejected_orders(served):
    def publish():
        for number in range(2 * order_book.FINISHED_KEPT):
            for state in ("queued", "delivered", "rejected"):
                served.allocator.listener.on_order(order_json(str(number), state))

    served.on_loop(publish)
    kept = order_book.FINISHED_KEPT + order_book.REJECTIONS_KEPT
    assert len(served.server.mirror.feed) == kept + len(["allocator", "fleet"])


def test_streams_are_limited_in_number_and_kind(served, monkeypatch):
    monkeypatch.setattr(stream, "MAX_READERS", 1)
    assert served.get("/api/events?events=orders").status == 400
    with served.events("fleet"):
        assert served.get("/api/events").status == 503


def test_a_quiet_stream_says_that_it_is_alive(served, monkeypatch):
    monkeypatch.setattr(stream, "HEARTBEAT", 0.05)
    with served.connect() as connection:
        connection.request("GET", "/api/events?events=rejection")
        assert b": alive\n" in connection.getresponse()
