"""The web node as a process, with the real allocator and fleet over real DDS."""

import re

import pytest

from support.browser import chromium, on_screen
from support.openapi import check, check_reply
from support.waiting import wait_until
from support.web import ORDER, Client

SITE = """
name: shed
stations:
  dock: {x: 0, y: 0}
  gate: {x: 12, y: 8}
robots:
  r1: {capacity: 10, speed: 2, start: {x: 1, y: 0}}
"""


@pytest.fixture
def site(tmp_path):
    path = tmp_path / "site.yaml"
    path.write_text(SITE)
    return path


def start_shift(ros, site):
    ros.start("run", site, use_sim_time=True, refine_seconds=0.0)
    ros.start("fleet", site, time_factor=5.0, publish_clock=True)


def start_web(ros, site):
    web = ros.start("web", site, "--port", 0)
    web.wait_for_log("Dashboard: ")
    return web, Client(re.search(r"^Dashboard: (http://127.0.0.1:\d+/)$", web.log, re.M)[1])


def test_the_api_drives_the_allocator_and_survives_its_restart(ros, site):
    allocator = ros.start("run", site, refine_seconds=0.0)
    web, client = start_web(ros, site)
    wait_until(lambda: client.get("/api/orders").status == 200)

    def ask(method, path, body=None, **names):
        reply = client.ask(method, path.format(**names), body)
        check_reply(method, path, reply)
        return reply

    [robot] = ask("GET", "/api/fleet").json["robots"]
    assert (robot["pose"], robot["battery"]) == (None, None)
    wait_until(lambda: client.get("/api/learned").status == 200)
    assert ask("GET", "/api/learned").json["pace"] == [1]
    assert ask("POST", "/api/locate", {"robot": "r1", "x": 1e9, "y": 0, "yaw": 0}).status == 409
    bodies = [ORDER, ORDER, {**ORDER, "priority": 1}, {**ORDER, "id": "B", "station": "nowhere"}]
    assert [ask("POST", "/api/orders", body).status for body in bodies] == [201, 200, 409, 422]
    assert ask("POST", "/api/import", b"order,x,y,demand\nC,1,2,3\n").json["accepted"]
    assert [ask("DELETE", "/api/orders/{id}", id=name).status for name in "CCZ"] == [200, 200, 404]
    assert ask("PATCH", "/api/stations/{name}", {"open": False}, name="gate").status == 200
    assert ask("POST", "/api/stranded", {"robot": "r1", "action": "repick"}).status == 409
    assert [order["id"] for order in ask("GET", "/api/orders").json["orders"]] == ["A1", "C"]
    backlog = [{"position": {"x": 9, "y": y}, "demand": 10} for y in range(20)]  # to have domains
    assert client.post({"picks": backlog, "priority": -1}).status == 201

    assert allocator.interrupt() == 0
    wait_until(lambda: client.get("/api/fleet").status == 503)
    start_shift(ros, site)
    schemas = {
        "order": "OrderStatus",
        "route": "Route",
        "domains": "Domains",
        "fleet": "FleetState",
    }
    seen = set()
    with client.events(",".join(schemas)) as events:

        def all_seen():
            kind, data, _ = next(events)
            if kind in schemas:
                check(data, schemas[kind])
                seen.update({kind, data.get("state")})
            return seen >= {*schemas, "delivered"}

        wait_until(all_seen, what=seen)
    status = ask("GET", "/api/orders/{id}", id="A1").json
    assert (status["state"], status["station"]) == ("delivered", "dock")

    wait_until(lambda: ros.node.count_subscribers(f"{ros.namespace}/domains") == 0)
    with client.events("fleet"):
        assert web.interrupt() == 0
    assert "Traceback" not in web.log


def test_an_order_made_on_the_page_is_delivered(ros, site):
    with chromium() as browser:
        from playwright.sync_api import expect

        start_shift(ros, site)
        page = browser.new_page()
        page.goto(start_web(ros, site)[1].address)
        expect(page.get_by_role("status")).to_have_text("Live", timeout=60_000)

        page.get_by_role("tab", name="Robots").click()
        page.get_by_role("button", name="Pause r1").click()
        expect(page.locator("#robots .row")).to_contain_text("Paused")
        page.locator("#moving").click(position=on_screen(page, 6, 4))
        page.get_by_label("Order id").fill("<b>A/1</b>")
        page.get_by_role("button", name="Submit order").click()
        row = page.locator("#orders .row")
        expect(row).to_contain_text("No robot is available")

        page.get_by_role("tab", name="Robots").click()
        page.get_by_role("button", name="Resume r1").click()
        page.get_by_role("tab", name="Orders").click()
        expect(row).to_contain_text(re.compile("<b>A/1</b>.*Delivered", re.S))
        expect(page.locator("#figures")).to_contain_text("1 delivered")
