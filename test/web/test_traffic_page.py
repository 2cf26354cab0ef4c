"""Lanes, areas, berths and tags on the page, in a real browser."""

import dataclasses

import pytest

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import StationSpec
from support.browser import WHITE, colours, on_screen, press
from support.floors import room_with
from support.waiting import wait_until
from support.web import SITE

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect

HTML = "<img src=x>"
HALL = dataclasses.replace(
    SITE,
    floor=room_with(21, 13, [(8, 5, 16, 6), (8, 8, 16, 9)]),  # an aisle from x 8 to 16
    stations={"dock": StationSpec(Pose(1, 7), berths=(Pose(1, 6), Pose(1, 8)))},
    robots={**SITE.robots, "r1": dataclasses.replace(SITE.robots["r1"], tags=frozenset({"cold"}))},
    needs={"A-01": frozenset({"cold"})},
)
LANES = {
    **{"x": [2, 18, 18], "y": [2, 2, 11], "starts": [0, 1, 2], "ends": [1, 2, 1]},
    **{"speeds": [0, 0, 0], "against": [False] * 3, "refuges": [2, 2]},
}


def area(name, x, y, **changes):
    polygon = [x, y, x + 3, y, x + 3, y + 2, x, y + 2]
    return {"name": name, "polygon": polygon, "speed": 0, "closed": False, "fixed": False} | changes


def in_traffic(name, state, held=(), **changes):
    rest = {"waiting_for": "", "reach": 0.5, "ahead": [], "waited": 0.0}
    return {"name": name, "state": state, "held": list(held), **rest, **changes}


@pytest.fixture
def served(serve):
    served = serve(site=HALL)
    served.on_loop(served.allocator.listener.on_lanes, LANES)
    return served


def publish(served, **changes):
    empty = {key: [] for key in ("robots", "areas", "lost_x", "lost_y", "lost_seconds")}
    served.on_loop(served.allocator.listener.on_traffic, empty | changes)


def test_it_shows_held_floor_waits_areas_and_lost_time(page, served):
    waiting = in_traffic("r1", "waiting", (2, 2, 2, 4.5), waiting_for="r2", waited=75.0)
    publish(
        served,
        robots=[waiting, in_traffic("r2", "uncoordinated")],
        areas=[area("wet", 4, 10, speed=0.5), area(HTML, 12, 10, closed=True, fixed=True)],
        **{"lost_x": [3.3], "lost_y": [7.3], "lost_seconds": [70.0]},
    )

    def seen():
        held, arrow, slow, closed, lost = colours(
            page, (2.2, 4.3), (10.3, 2), (4.4, 10.3), (12.4, 10.3), (3.3, 6.7)
        )
        return [
            held[2] > held[0] + 20,
            max(arrow) < 140,
            slow[0] > slow[1] > slow[2] + 8,
            closed[0] > closed[1] + 15,
            lost != WHITE,
        ]

    wait_until(lambda: seen() == [True, True, True, True, False])
    press(page, "Lost time")
    press(page, "Held")
    wait_until(lambda: seen() == [False, False, True, True, True])

    page.get_by_role("tab", name="Robots").click()
    expect(page.locator("#robots .row")).to_contain_text(["Waits for r2", "Uncoordinated"])
    page.get_by_role("tab", name="Traffic").click()
    expect(page.locator("#areas .row")).to_contain_text(["0.5 m/s", HTML])
    expect(page.locator("#areas button.small:visible")).to_have_text(["Close"])
    expect(page.locator("#lost")).to_contain_text("Robots have waited 1m 15s")
    expect(page.locator("#lost li")).to_have_text("Near dock (3.3, 7.3)1m 10s")
    expect(page.locator("img")).to_have_count(1)


def test_an_operator_closes_and_reopens_floor_and_takes_a_robot_off_it(page, served):
    publish(served, robots=[in_traffic("r2", "stuck")], areas=[area("aisle 1", 4, 10, closed=True)])
    floor = page.locator("#moving")
    page.get_by_role("tab", name="Traffic").click()
    press(page, "Reopen aisle 1")
    press(page, "Close an aisle")
    floor.click(position=on_screen(page, 10, 6.5))
    press(page, "Close it")
    press(page, "Close an aisle")
    floor.drag_to(
        floor, source_position=on_screen(page, 2, 2), target_position=on_screen(page, 5, 4)
    )
    page.keyboard.type("spill\n")
    page.get_by_role("tab", name="Robots").click()
    press(page, "Take off the floor r2")
    press(page, "It is off the floor")
    wait_until(lambda: len(served.allocator.commands) == 4)
    assert served.allocator.commands == [
        ("aisle 1", True, []),
        ("aisle 2", False, pytest.approx([8.3, 6, 15.7, 6, 15.7, 8, 8.3, 8], abs=0.06)),
        ("spill", False, pytest.approx([2, 2, 5, 2, 5, 4, 2, 4], abs=0.06)),
        ("r2",),
    ]
    expect(page.locator("#draft")).to_be_hidden()


def test_it_shows_berths_and_who_can_serve_a_location_and_orders_from_it_by_name(page, served):
    floor, tooltip = page.locator("#moving"), page.get_by_role("tooltip")
    wait_until(lambda: all(max(rgb) < 80 for rgb in colours(page, (0.65, 6.3), (0.65, 8.3))))
    floor.hover(position=on_screen(page, 1, 8))
    expect(tooltip).to_contain_text("dock")
    floor.hover(position=on_screen(page, 5, 9))
    expect(tooltip).to_have_text("A-01 Needs cold Served by r1")
    page.get_by_role("tab", name="Robots").click()
    page.get_by_label("Find a robot").fill("cold")
    expect(page.locator("#robots .row")).to_contain_text(["Tags: cold"])
    expect(page.locator("#robots .row")).to_have_count(1)
    floor.click(position=on_screen(page, 5, 9))
    press(page, "Submit order")
    [order] = wait_until(lambda: served.allocator.requests).values()
    assert order.picks[0].location == "A-01"
