"""The page in a real browser, in front of a scripted allocator."""

import dataclasses
import re

import numpy as np
import pytest

from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.model.orders import OrderRequest, PickRequest
from done_cpta_ros.web.allocator import Answer
from done_cpta_ros.web.guard import Access
from support.browser import BLUE, ORANGE, RACK, WHITE, colours, on_screen, press, show
from support.waiting import wait_until
from support.web import NOW, SITE, TOKEN, order_json, pick_json, robot_json, route_json
from support.workbook import workbook

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def upload(page, content):
    file = {"name": "monday", "mimeType": "application/octet-stream", "buffer": content}
    page.locator("#upload-file").set_input_files(file)


def test_a_click_on_the_floor_makes_an_order_there(page, served):
    for point in [(8, 5), (12, 9)]:
        page.locator("#moving").click(position=on_screen(page, *point))
    page.keyboard.type("7.5\n")
    expect(page.locator("#orders .row")).to_contain_text("2 picks")
    [order] = served.allocator.requests.values()
    picks = [(pick.x, pick.y, pick.demand) for pick in order.picks]
    assert picks == [pytest.approx(pick, abs=0.1) for pick in [(8, 5, 1), (12, 9, 7.5)]]


def test_a_refused_order_stays_in_the_form_with_the_reason(page, served):
    press(page, "New order")
    page.keyboard.type("A-1\n")
    expect(page.locator("#draft-error")).to_contain_text("did you mean 'A-01'")
    for label, text in {
        "Location": "A-01",
        "Order id": "B",
        "Priority": "2",
        "Due in": "3",
    }.items():
        page.get_by_label(label).fill(text)
    page.locator("#draft select").select_option("gate/2")
    press(page, "Submit order")
    expect(page.locator("#draft")).to_be_hidden()
    picks = (PickRequest(1, location="A-01"),)
    assert served.allocator.requests == {"B": OrderRequest("B", picks, "gate/2", 2, 180)}


def test_html_in_any_text_shows_as_text(page, served):
    html = "<img src=x onerror=alert(1)>/.."
    served.set_order(html, reason=html)
    served.set_fleet(alarms=[html])
    expect(page.locator("#notices")).to_have_text(html)
    expect(page.locator("#orders .name")).to_have_text(html)
    page.locator("#moving").hover(position=on_screen(page, 3, 4))
    press(page, f"Cancel {html}")
    expect(page.get_by_role("dialog")).to_contain_text(html)
    press(page, "Cancel the order")
    expect(page.locator("#orders .row")).to_contain_text("Cancelled")
    expect(page.locator("img")).to_have_count(1)


def test_times_are_on_the_allocators_clock_and_a_rejection_is_a_row_of_its_own(page, served):
    served.set_order(
        "A", "picking", stamp=NOW - 30, waited=45, expected_delivery=NOW + 20, late=True
    )
    served.on_loop(served.allocator.listener.on_order, order_json("A", "rejected", reason="taken"))
    rows = page.locator("#orders .row")
    first = re.compile("Late.*Picking.*waited 1m 15s · ETA 20s", re.S)
    expect(rows).to_have_text([first, re.compile("Rejected.*Taken", re.S)])
    page.get_by_label("Orders to show").select_option("open")
    expect(rows).to_have_text([first])
    page.get_by_label("Find an order").fill("nobody")
    expect(rows).to_have_count(0)


def test_an_upload_reports_what_was_taken_and_what_was_not(page, served):
    upload(page, "order;x;y;demand\nA;1;2;0,5\nB;1;2;3\n".encode("utf-16"))
    press(page, "Submit orders")
    expect(page.locator("#toasts")).to_have_text("Accepted 2 new orders")
    assert served.allocator.requests["A"].picks[0].demand == 0.5
    upload(page, b"order;x;y;demand\nA;1;2;9\n")
    press(page, "Submit orders")
    expect(page.get_by_role("dialog")).to_contain_text("A: The id is taken")
    press(page, "Close")
    upload(page, b"order;x;y;demand\nC;1;2;heavy\n")
    expect(page.get_by_role("dialog")).to_contain_text("heavy")
    expect(page.get_by_role("button", name="Submit orders")).to_be_disabled()


def test_an_upload_shows_how_it_is_read_and_takes_corrections(page, served):
    html = "<img src=x>"
    rows = [["Order No", "Bin", "Qty", "Weight", html], [1001, "A-01", 3, 2, "gate/2"]]
    upload(page, workbook({"Mon": rows[:1], "Tue": rows}))
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("name the sheet")
    dialog.get_by_label("Sheet").select_option("Tue")
    expect(dialog).to_contain_text("the whole row, or of one unit")
    expect(dialog.get_by_label("Location")).to_have_value("Bin")
    dialog.get_by_label("Weight of the row").select_option("Weight")
    expect(dialog.locator("tbody")).to_have_text("1001A-012 kg")
    dialog.get_by_label("Weight of one unit").select_option("Weight")
    dialog.get_by_label("Station").select_option(html)
    expect(dialog.locator("tbody")).to_have_text("1001A-016 kggate/2")
    assert not served.allocator.requests
    press(page, "Submit orders")
    expect(page.locator("#toasts")).to_have_text("Accepted 1 new order")
    order = OrderRequest("1001", (PickRequest(6, location="A-01"),), "gate/2")
    assert served.allocator.requests == {"1001": order}

    upload(page, "location,order\nA-01, Шлиц".encode("cp1251"))
    for label, text in {"Encoding": "cp1251", "If no weight": "1.5"}.items():
        dialog.get_by_label(label).fill(text)
    expect(dialog.locator("tbody")).to_have_text("Шлиц" + "A-011.5 kg")
    press(page, "Go back")
    expect(dialog).to_be_hidden()
    assert len(served.allocator.requests) == 1


def test_an_operator_can_step_in(page, served):
    lost = robot_json("r2", state="offline", load=9.0, battery=0.42, paused=True, stops=1)
    served.set_fleet(robots=[robot_json("r1"), lost])
    served.set_order("A", "picking", stranded=9.0)
    press(page, "Write off A")
    press(page, "Go back")
    press(page, "Pick again A")
    press(page, "Pick again")
    page.get_by_role("tab", name="Robots").click()
    worst = re.compile("r2.*Offline.*9 of 100 kg.*42%", re.S)
    expect(page.locator("#robots .row").first).to_have_text(worst)
    for name in ["Write off r2", "Write off", "Take back stops r2", "Take them back", "Pause r1"]:
        press(page, name)
    expect(page.locator("#toasts")).to_contain_text("Paused r1")
    served.allocator.answer = Answer(False, "the disk is full")
    page.get_by_role("tab", name="Stations").click()
    press(page, "Close gate/2")
    expect(page.locator("#toasts")).to_contain_text("The disk is full")
    assert served.allocator.commands == [
        ("", "A", "repick"),
        ("r2", "", "write_off"),
        ("r2", True, True),
        ("r1", True, False),
        ("gate/2", False),
    ]


def test_the_keyboard_alone_moves_the_floor_makes_an_order_and_pauses_a_robot(page, served):
    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    keys(*["Tab"] * 5)
    expect(page.locator("#moving")).to_be_focused()
    start = on_screen(page, 0, 0)
    keys("+", "ArrowRight", "ArrowDown")
    assert on_screen(page, 0, 0)["x"] < start["x"]
    keys("0", "Enter", "Enter")
    expect(page.locator("#orders .row")).to_be_visible()
    [order] = served.allocator.requests.values()
    assert (order.picks[0].x, order.picks[0].y) == pytest.approx((10, 6), abs=0.5)

    keys(*["Tab"] * 9, "ArrowRight")
    expect(page.locator("#robots .row")).to_have_count(2)
    keys("Tab", "Tab", "Tab")
    served.set_fleet(robots=[robot_json("r1"), robot_json("r2", state="stalled")])
    expect(page.locator("#robots .name")).to_have_text(["r2", "r1"])
    keys("Enter")
    expect(page.locator("#toasts")).to_contain_text("Paused r1")


def test_a_drag_pans_and_the_wheel_zooms_about_the_pointer(page):
    box, start = page.locator("#moving").bounding_box(), on_screen(page, 8, 5)
    page.mouse.move(box["x"] + start["x"], box["y"] + start["y"])
    page.mouse.down()
    page.mouse.move(box["x"] + start["x"] + 50, box["y"] + start["y"] - 30, steps=3)
    page.mouse.up()
    before = on_screen(page, 9, 5)["x"]
    page.mouse.wheel(0, -400)
    wait_until(lambda: on_screen(page, 9, 5)["x"] > before + 10)
    assert on_screen(page, 8, 5) == pytest.approx(
        {"x": start["x"] + 50, "y": start["y"] - 30}, abs=3
    )
    expect(page.locator("#draft")).to_be_hidden()


def test_the_floor_shows_a_turned_map_domains_and_released_routes(blank, serve):
    racks = np.zeros((22, 14), bool)
    racks[8:10, 11:13] = True  # turned a quarter, these cells cover x 11 to 13 and y 10 to 12
    floor = OccupancyMap(~racks, racks, 1.0, (21, -1, np.pi / 2))
    served = serve(site=dataclasses.replace(SITE, floor=floor))
    page, listener = show(blank, served), served.allocator.listener
    served.set_order("A", picks=[pick_json(6.5, 9, robot="r2"), pick_json(8.5, 9, robot="r2")])
    domains = {"robots": ["r1", "r2"], "x": [6.5, 8.5], "y": [9, 9], "dominant": [0, 1]}
    served.on_loop(listener.on_domains, domains)
    served.on_loop(listener.on_route, route_json("r1", [(5, 2), (9, 2), (15, 2)], released=2))

    solid = [(12.5, 11), (6.5, 9), (8.5, 9), (4, 2), (7, 2)]
    wait_until(lambda: colours(page, *solid) == [RACK, BLUE, ORANGE, BLUE, BLUE])
    left, right, *forecast = colours(page, (7.2, 9.5), (7.8, 9.5), *((x, 2) for x in range(10, 15)))
    assert left[2] > left[0]
    assert right[2] < right[0]
    assert BLUE not in forecast
    assert any(blue - red > 40 for red, _, blue in forecast)

    page.locator("#moving").hover(position=on_screen(page, 6.5, 9))
    expect(page.get_by_role("tooltip")).to_contain_text("In the domain of r1")
    press(page, "Domains")
    wait_until(lambda: colours(page, (7.2, 9.5)) == [WHITE])


def test_it_follows_the_systems_theme_until_told_otherwise(page):
    body = page.locator("body")
    page.emulate_media(color_scheme="dark")
    expect(body).to_have_css("background-color", "rgb(12, 16, 23)")
    wait_until(lambda: max(colours(page, (7.2, 9.5))[0]) < 60)
    press(page, "Switch between light and dark")
    page.reload()
    expect(body).to_have_css("background-color", "rgb(241, 243, 247)")


def test_a_phone_does_not_scroll_sideways(page, served):
    served.set_order("long" * 50, reason="why" * 100)
    page.set_viewport_size({"width": 360, "height": 740})
    expect(page.locator("#orders .row")).to_have_count(1)
    assert page.evaluate("() => document.documentElement.scrollWidth") == 360


def test_it_says_what_is_gone_and_comes_back_by_itself(impatient, page, served, serve):
    status = page.get_by_role("status")
    served.set_order("before")
    served.allocator.fleet = None
    expect(status).to_have_text("Allocator offline")
    expect(page.locator("#notices")).to_contain_text("The allocator is not running")
    served.set_fleet()
    expect(status).to_have_text("Live")
    served.close()
    expect(status).to_have_text("Reconnecting")
    serve(port=served.port).set_order("after")
    expect(page.locator("#orders .name")).to_have_text(["after"])
    expect(page.locator("#notices")).to_be_hidden()


def test_it_asks_for_the_token_until_it_has_the_right_one(blank, serve):
    blank.goto(serve(access=Access(token=TOKEN)).address)
    field = blank.get_by_label("Token", exact=True)
    field.fill("wrong")
    field.press("Enter")
    expect(blank.get_by_role("dialog")).to_contain_text("not the right one")
    field.fill(TOKEN)
    field.press("Enter")
    expect(blank.get_by_role("status")).to_have_text("Live")


def test_dragging_a_robot_says_where_it_is_once_that_is_confirmed(page, served):
    floor = page.locator("#moving")
    for answer in ("Go back", "It is here"):
        start, end = on_screen(page, 2, 2), on_screen(page, 9, 6)
        floor.drag_to(floor, source_position=start, target_position=end)
        page.get_by_label("Heading").fill("90")
        press(page, answer)
    [(robot, pose)] = wait_until(lambda: served.allocator.commands)
    assert robot == "r1" and pose == pytest.approx((9, 6, 1.57), abs=0.1)


def test_the_page_asks_for_a_reload_and_shows_the_site_that_comes_of_it(page, served):
    served.allocator.answer = Answer(False, "line 8: capacity is not a number")
    press(page, "Reload site")
    expect(page.locator("#toasts")).to_contain_text("capacity is not a number")
    page.get_by_role("tab", name="Robots").click()
    press(page, "r2")
    expect(page.get_by_role("button", name="Remove r2")).to_have_count(0)

    served.allocator.answer = Answer(True)
    served.on_loop(served.server.use, dataclasses.replace(SITE, robots={"r1": SITE.robots["r1"]}))
    press(page, "Remove r2")
    press(page, "Remove it")
    assert wait_until(lambda: served.allocator.commands[1:]) == [("r2",)]
