import json

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import RouteStop, RouteUpdate, StopReport
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec
from done_cpta_ros.robot.driver import DONE, Outcome
from done_cpta_ros.robot.follower import Follower
from done_cpta_ros.robot.handling import Handling
from done_cpta_ros.robot.memory import Memory

SITE = Site("s", {"dock": StationSpec(Pose(0, 0), unload_time=5.0)}, pick_time=2.0)
PICK = RouteStop("1", "pick", "A/1", ("A",), Pose(3, 4), 7.0, 0.0, True)
DELIVER = RouteStop("2", "deliver", "dock", ("A",), Pose(0, 0), -7.0, 0.0, True)


class Scripted:
    """A driver whose trips end as the test says."""

    def __init__(self):
        self.goals, self.bound_for, self.ending, self.trouble = [], None, DONE, ""

    def go(self, stop, now):
        self.goals.append(stop.id)
        self.bound_for = stop.id

    def outcome(self, now):
        return self.ending

    def hold(self):
        self.bound_for = "here"

    def rest(self):
        self.bound_for = None

    def unready(self, now):
        return self.trouble


class Robot:
    def __init__(self, *stops, state=None, confirmed=(), timeout=0.0):
        self.driver, self.warnings = Scripted(), []
        self.handling = Handling(SITE, confirmed, timeout)
        self.memory = state and Memory(state, "r1")
        self.follower = Follower(
            RobotSpec(10, 1), self.driver, self.handling, self.warnings.append, self.memory
        )
        self.follower.accept(RouteUpdate("r1", 1, stops))

    def at(self, *times):
        for now in times:
            self.follower.step(now)
        return {result.stop_id: result.reason or result.done for result in self.follower.results()}


def test_stops_take_the_sites_handling_times_and_change_the_load():
    robot = Robot(PICK, DELIVER)
    assert robot.at(0, 1.9) == {}
    assert robot.at(2, 6.9) == {"1": True}
    assert robot.follower.capacity().load == 7
    assert robot.at(7) == {"1": True, "2": True}
    assert robot.follower.capacity().load == 0


@pytest.mark.parametrize("kind", ["charge", "park"])
def test_an_errand_is_done_on_arrival(kind):
    assert Robot(PICK._replace(kind=kind)).at(0) == {"1": True}


def test_a_forecast_is_not_driven_to():
    robot = Robot(PICK, DELIVER._replace(released=False))
    assert robot.at(0, 2, 100) == {"1": True}
    assert robot.driver.goals == ["1"]


def test_a_stop_called_off_on_the_way_is_given_up():
    robot = Robot(PICK)
    robot.driver.ending = None
    robot.at(0)
    robot.follower.accept(RouteUpdate("r1", 2, (), ("1",)))
    assert robot.at(1) == {"1": "called off"}
    assert robot.driver.bound_for is None


def test_a_stop_called_off_during_loading_is_finished_and_reported():
    robot = Robot(PICK)
    robot.at(0)
    robot.follower.accept(RouteUpdate("r1", 2, (), ("1",)))
    assert robot.at(1, 2) == {"1": True}


def test_a_failed_trip_fails_the_stop_and_goes_no_further():
    robot = Robot(PICK, DELIVER)
    robot.driver.ending = Outcome(False, "blocked")
    assert robot.at(0, 1, 2) == {"1": "blocked"}
    assert robot.driver.goals == ["1"]
    assert robot.warnings == ["failed to pick at A/1: blocked"]


def test_a_robot_that_cannot_drive_is_paused_and_says_so_once():
    robot = Robot()
    robot.driver.trouble = "no server"
    robot.at(0, 1)
    assert robot.follower.capacity().paused
    assert robot.warnings == ["taking no new stops: no server"]


def test_a_confirmed_pick_waits_for_its_own_answer():
    robot = Robot(PICK, DELIVER, confirmed=["pick"])
    robot.handling.confirm(StopReport("1", True))  # too early to mean this pick
    assert robot.at(0, 1000) == {}
    robot.handling.confirm(StopReport("other", True))
    assert robot.at(1001) == {}
    robot.handling.confirm(StopReport("", True))
    assert robot.at(1002, 1007) == {"1": True, "2": True}


def test_a_pick_that_is_refused_or_never_confirmed_fails():
    refused, forgotten = (Robot(PICK, confirmed=["pick"], timeout=30) for _ in range(2))
    refused.at(0)
    refused.handling.confirm(StopReport("1", False, "shelf is empty"))
    assert refused.at(1) == {"1": "shelf is empty"}
    assert forgotten.at(0, 30) == {"1": "not confirmed within 30 s"}
    assert forgotten.follower.capacity().load == 0


def test_a_restart_does_not_redo_a_finished_stop(tmp_path):
    before = Robot(PICK, state=tmp_path / "r1.json")
    before.at(0, 2)
    before.memory.close()
    after = Robot(PICK, DELIVER, state=tmp_path / "r1.json")
    assert after.at(0) == {"1": True}
    assert after.driver.goals == ["2"]
    assert after.follower.capacity().load == 7


def test_a_restart_during_loading_asks_again_even_if_the_stop_was_called_off(tmp_path):
    before = Robot(PICK, state=tmp_path / "r1.json", confirmed=["pick"])
    before.at(0)
    before.memory.close()
    after = Robot(state=tmp_path / "r1.json", confirmed=["pick"])
    after.follower.accept(RouteUpdate("r1", 2, (), ("1",)))
    assert after.at(0) == {}
    assert (after.handling.awaited, after.driver.bound_for) == (PICK, "here")
    after.handling.confirm(StopReport("1", True))
    assert after.at(1) == {"1": True}


def test_a_state_file_that_cannot_be_written_does_not_hold_back_results(tmp_path):
    robot = Robot(PICK, state=tmp_path / "r1.json")
    (tmp_path / "r1.json.new").mkdir()
    assert robot.at(0, 2) == {"1": True}
    assert "cannot be written" in robot.warnings[0]


def test_two_followers_cannot_share_a_state_file(tmp_path):
    Memory(tmp_path / "r1.json", "r1")
    with pytest.raises(InputError, match="another follower"):
        Memory(tmp_path / "r1.json", "r1")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"version": 1, "ro', "is damaged"),
        ("[]", "is damaged"),
        (json.dumps({"version": 2}), "has format 2"),
        (json.dumps({"version": 1, "robot": "r9"}), "belongs to the robot 'r9'"),
    ],
)
def test_a_foreign_state_file_is_named_and_left_alone(tmp_path, text, cause):
    (tmp_path / "r1.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        Robot(state=tmp_path / "r1.json")
    assert (tmp_path / "r1.json").read_text() == text
