"""Reloads, parameters and the action, with real processes."""

import json

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from action_msgs.msg import GoalStatus
from rcl_interfaces.srv import SetParameters
from rclpy.action import ActionClient
from rclpy.parameter import Parameter

from done_cpta_ros.action import DeliverOrder
from done_cpta_ros.msg import Order, Pick, RobotCapacity
from done_cpta_ros.srv import PauseRobot, ReloadSite, RemoveRobot
from support.halls import pose, robot, write_hall
from support.robots import (
    CORRIDOR,
    latest_state,
    order_msg,
    start_allocator,
    status_of,
    submit,
    write_site,
)
from support.ros import DONE_CPTA, wait_until
from support.web import Client

GROWN = CORRIDOR + (
    "  big: {capacity: 90, speed: 9, start: {x: 5, y: 0}}\nlocations: {new: {x: 8, y: 1}}\n"
)


def reload(ros):
    command = ros.spawn([*DONE_CPTA, "reload", "--namespace", ros.namespace])
    return command.wait(), command.log


def set_parameter(ros, node, name, value):
    parameters = [Parameter(name, value=value).to_parameter_msg()]
    return ros.call(SetParameters, f"{node}/set_parameters", parameters=parameters).results[0]


def test_the_fleet_and_the_page_follow_a_reload_and_a_bad_file_changes_nothing(ros, tmp_path):
    site = write_site(tmp_path)
    fleet, web = ros.start("fleet", site), ros.start("web", site, "--port", "0")
    allocator = start_allocator(ros, site, refine_seconds=0.0)
    web.wait_for_log("Dashboard: ")
    client = Client(web.log.split("Dashboard: ")[1].split()[0])

    site.write_text(GROWN.replace("capacity: 90", "capacity: lots"))
    code, said = reload(ros)
    assert code == 1 and "line 8" in said and "lots" in said
    site.write_text(GROWN)
    assert reload(ros) == (0, "Reloaded: locations added: new; robots added: big\n")
    assert submit(ros, Order(id="A", picks=[Pick(location="new", demand=50.0)])).accepted
    wait_until(lambda: status_of(ros, "A").state == "delivered")
    wait_until(lambda: client.get("/api/site").json["locations"])

    site.write_text(CORRIDOR)
    reply = client.ask("POST", "/api/reload", json.dumps({"path": "/nowhere"}).encode())
    assert reply.status == 200
    state = latest_state(ros)
    wait_until(lambda: [one.name for one in state().robots] == ["r1", "r2"])
    wait_until(lambda: not ros.node.count_publishers(f"{ros.namespace}/big/odom"))
    for node in (fleet, web, allocator):
        assert node.interrupt() == 0 and "Traceback" not in node.log


def test_a_reload_gives_its_caller_the_warnings_of_the_files(ros, tmp_path):
    stations, robots = {"dock": pose(1, 1)}, {"r": robot(2, 1)}
    site = write_hall(tmp_path, 4, 2, [], stations=stations, robots=robots)
    allocator = start_allocator(ros, site, refine_seconds=0.0)
    with (tmp_path / "map.yaml").open("a") as file:
        file.write("mod: raw\n")
    code, said = reload(ros)
    assert code == 0 and "; warning: " in said and "did you mean 'mode'?" in said
    allocator.wait_for_log("did you mean 'mode'?")


def test_a_follower_takes_its_new_limits_and_ends_with_its_robot(ros, tmp_path):
    site = write_site(tmp_path)
    follower = ros.start("follow", site, "--robot", "r1")
    reports = ros.listen(RobotCapacity, "r1/capacity")
    start_allocator(ros, site, refine_seconds=0.0)
    wait_until(lambda: reports)
    assert set_parameter(ros, "follower_r1", "acceleration", 1).successful

    site.write_text(CORRIDOR.replace("r1: {capacity: 10", "r1: {capacity: 25"))
    assert ros.call(ReloadSite, "reload_site").accepted
    wait_until(lambda: reports[-1].max_load == 25)
    site.write_text(CORRIDOR.replace("  r1:", "  r9:"))
    assert ros.call(ReloadSite, "reload_site").accepted
    assert follower.wait() == 0 and "has left the site file" in follower.log


def test_parameters_are_set_and_a_guest_is_removed_while_it_runs(ros, tmp_path):
    start_allocator(ros, write_site(tmp_path), refine_seconds=0.0)
    for name, value, cause in [
        ("max_open_orders", 0, "range"),
        ("max_open_orders", 1.5, "a whole number"),
        ("robot_timeout", -3, "from 0.2 to 86400"),
        ("battery_low", 0.9, "battery_resume must be above"),
        ("learn", "no", "true or false"),
    ]:
        result = set_parameter(ros, "allocator", name, value)
        assert not result.successful and cause in result.reason
    assert set_parameter(ros, "allocator", "max_open_orders", 1).successful
    assert [submit(ros, order_msg(name, 5)).refusal for name in "AB"] == ["", "unavailable"]

    state, capacity = latest_state(ros), ros.publisher(RobotCapacity, "guest/capacity")
    report = RobotCapacity(max_load=5.0, speed=1.0)
    wait_until(lambda: capacity.publish(report) or len(state().robots) == 3)
    assert ros.call(RemoveRobot, "remove_robot", robot="guest").accepted
    wait_until(lambda: len(state().robots) == 2)
    assert set_parameter(ros, "allocator", "robot_timeout", 1).successful
    wait_until(lambda: capacity.publish(report) or len(state().robots) == 3)


def test_the_action_follows_an_order_to_its_end(ros, tmp_path):
    site = write_site(tmp_path, CORRIDOR.replace("speed: 2", "speed: 10"))
    ros.start("fleet", site)
    allocator = start_allocator(ros, site, refine_seconds=0.0)
    client = ActionClient(ros.node, DeliverOrder, "deliver_order")
    wait_until(client.server_is_ready)

    def send(order):
        heard = []
        sent = client.send_goal_async(
            DeliverOrder.Goal(order=order), lambda news: heard.append(news.feedback.status.state)
        )
        return wait_until(sent.result), heard

    def end_of(goal):
        answer = wait_until(goal.get_result_async().result)
        return answer.status, answer.result.status.state, answer.result.status.reason

    goal, heard = send(order_msg("A", 12))
    assert end_of(goal) == (GoalStatus.STATUS_SUCCEEDED, "delivered", "")
    assert "picking" in heard
    assert end_of(send(order_msg("A", 12))[0])[:2] == (GoalStatus.STATUS_SUCCEEDED, "delivered")
    status, state, reason = end_of(send(order_msg("A", 13))[0])
    assert (status, state) == (GoalStatus.STATUS_ABORTED, "rejected") and "other content" in reason

    for name in ("r1", "r2"):
        ros.call(PauseRobot, "pause_robot", robot=name, paused=True)
    (goal, _), (waiting, _) = send(order_msg("B", 5)), send(order_msg("C", 5))
    goal.cancel_goal_async()
    assert end_of(goal)[:2] == (GoalStatus.STATUS_CANCELED, "cancelled")
    assert status_of(ros, "B").state == "cancelled" and waiting.accepted
    assert allocator.interrupt() == 0 and "Traceback" not in allocator.log
