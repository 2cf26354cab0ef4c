import pytest

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import RouteStop, RouteUpdate, StopReport
from done_cpta_ros.robot.contract import RouteKeeper

PICK = RouteStop("1", "pick", "A/1", ("A",), Pose(1, 0), 6.0, 1.0, True)
DELIVER = RouteStop("2", "deliver", "dock", ("A",), Pose(0, 0), -6.0, 2.0, True)
NEXT = PICK._replace(id="3")


def route(revision, *stops, called_off=()):
    return RouteUpdate("r1", revision, stops, called_off)


@pytest.fixture
def keeper():
    return RouteKeeper(10.0)


def test_only_released_stops_are_worked_on(keeper):
    keeper.accept(route(1, PICK, DELIVER._replace(released=False)))
    keeper.finish(keeper.current())
    assert (keeper.current(), keeper.load) == (None, 6.0)


def test_a_result_is_repeated_until_its_stop_leaves_the_route(keeper):
    keeper.accept(route(1, PICK, DELIVER))
    keeper.finish(PICK)
    keeper.accept(route(2, PICK, DELIVER))
    assert (keeper.unacknowledged(), keeper.current()) == ([StopReport("1", True)], DELIVER)
    keeper.accept(route(3, DELIVER))
    assert keeper.unacknowledged() == []


def test_an_older_route_is_ignored(keeper):
    keeper.accept(route(2))
    keeper.accept(route(1, PICK))
    assert keeper.current() is None


def test_a_called_off_stop_is_answered_for(keeper):
    keeper.accept(route(1, PICK, DELIVER))
    keeper.finish(PICK)
    keeper.accept(route(2, called_off=("1", "2")))
    assert [result.done for result in keeper.unacknowledged()] == [True, False]


def test_a_stop_that_has_begun_is_finished_even_if_called_off(keeper):
    keeper.accept(route(1, PICK))
    keeper.begin(PICK)
    keeper.accept(route(2, called_off=("1",)))
    assert (keeper.current(), keeper.unacknowledged()) == (PICK, [])


def test_nothing_follows_a_failed_stop_until_the_allocator_has_heard(keeper):
    keeper.accept(route(1, DELIVER, NEXT))
    keeper.fail(DELIVER, "door shut")
    assert keeper.current() is None


def test_a_pick_that_would_overload_is_refused(keeper):
    keeper.accept(route(1, PICK, NEXT))
    keeper.finish(PICK)
    assert keeper.current() is None
    assert keeper.unacknowledged()[-1] == StopReport("3", False, "no room on board")
