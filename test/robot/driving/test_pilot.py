import math

import pytest

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.robot.driving.steering import Command
from support.traffic import Floor, dead_end, head_on, one_station, site_with

RACK = [(4, 0, 5, 4)]


def run_for(floor, seconds):
    for _ in range(round(10 * seconds)):
        floor.step()


def test_a_robot_drives_round_a_rack_within_its_limits_and_turns_to_the_stop():
    floor = Floor(site_with(10, 6, RACK, (1, 1), [(1, 1, 3)]))
    base = floor.bases.bases["r1"]
    floor.send("r1", "pick", (5.425, 1, 3.14))
    commands = []
    obey = base.command
    base.command = lambda *command: (commands.append(Command(*command)), obey(*command))
    floor.run(25)
    assert math.dist(base.pose.point, (5.425, 1)) < 0.15
    assert abs(base.pose.yaw) > 3.14 - 0.2
    assert max(command.forward for command in commands) == pytest.approx(1.0)
    assert max(abs(command.turn) for command in commands) <= 2.0


@pytest.mark.parametrize("goal", [(8, 2), (4.9, 2)])
def test_a_robot_takes_a_tight_door_rather_than_go_far_round_and_can_work_in_it(goal):
    walls = [(3, 0, 7, 1.5), (3, 2.5, 7, 10)]
    floor = Floor(site_with(10, 12, walls, (1, 1), [(1, 1, 0)]))
    floor.send("r1", "pick", goal)
    floor.send("r1", "pick", (8.5, 1))
    floor.run(30)
    assert floor.done == 2
    assert floor.robots["r1"].metres < 10


def test_a_stale_pose_stops_the_robot_and_a_lost_one_pauses_it():
    floor = Floor(site_with(10, 6, [], (1, 1), [(1, 1, 0)]))
    floor.send("r1", "pick", (9, 1))
    run_for(floor, 2)
    pilot = floor.pilots["r1"]
    assert pilot.command(floor.now + 0.4).forward == pytest.approx(1.0)
    assert pilot.command(floor.now + 0.6) == Command(0, 0)
    assert not pilot.unready(floor.now + 1)
    assert pilot.unready(floor.now + 11) == "no odometry for 10 s"


@pytest.mark.parametrize(
    ("scene", "seed", "stops"),
    [(head_on, 0, 8), (head_on, 4, 8), (one_station, 3, 18), (dead_end, 0, 3), (dead_end, 5, 3)],
)
def test_robots_neither_touch_nor_jam(scene, seed, stops):
    floor = scene(seed)
    floor.run(240)
    assert floor.done == stops


def test_a_robot_whose_follower_has_died_is_driven_round():
    floor = Floor(site_with(10, 6, [], (1, 1), [(1, 3, 0), (5, 3, 0)]))
    run_for(floor, 1)
    floor.robots["r2"].running = False
    floor.send("r1", "pick", (9, 3))
    floor.run(20)
    assert floor.done == 1


def test_a_stop_that_stays_blocked_fails_and_names_the_robot_in_the_way():
    floor = Floor(site_with(10, 6, [], (1, 1), [(1, 3, 0), (5, 3, 0)]), patience=5.0)
    run_for(floor, 1)
    floor.robots["r2"].running = False
    floor.send("r1", "pick", (5, 3), "A/1")
    floor.run(20)
    assert floor.warnings == ["failed to pick at A/1: robot: no progress for 5 s: held up by r2"]


def test_a_robot_waits_to_hear_from_the_others_before_it_first_moves():
    floor = Floor(site_with(10, 6, [], (1, 1), [(1, 3, 0), (3, 3, 0)]))
    floor.robots["r2"].running = False
    floor.send("r1", "pick", (9, 3))
    run_for(floor, 5)
    assert floor.bases.bases["r1"].pose == Pose(1, 3, 0)
    floor.robots["r2"].running = True
    floor.run(20)


def test_a_charging_robot_makes_way_and_returns():
    floor = Floor(site_with(10, 6, [], (1, 1), [(1, 3, 0), (4, 3, 0)]))
    floor.send("r2", "charge", (5, 3))
    floor.run(10)
    floor.send("r1", "pick", (5, 3.2))
    floor.send("r1", "pick", (9, 5))
    floor.run(30)
    run_for(floor, 6)
    assert math.dist(floor.bases.bases["r2"].pose.point, (5, 3)) < 0.15


def test_an_intent_that_is_not_a_number_is_ignored():
    floor = Floor(site_with(10, 6, [], (1, 1), [(1, 3, 0), (4, 3, 0)]))
    floor.step()
    intent = floor.pilots["r2"].intent(floor.now)
    floor.pilots["r1"].traffic.hear(intent._replace(pose=Pose(math.nan, 0)), floor.now)
    assert floor.pilots["r1"].traffic.peers((1, 3), 100, floor.now) == []
