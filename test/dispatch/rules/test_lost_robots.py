import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.model.pose import Pose
from support.dispatch import Bench, make_site, order, robot


@pytest.fixture
def stranded():
    """Robot r1 has died with the first pick of order A on board."""
    bench = Bench()
    bench.submit(order("A", 5, 12, demand=2.0))
    bench.until(lambda: bench.status("A").state == "picking")
    bench.silent.add("r1")
    bench.fleet.robots["r1"].held = True
    bench.run(100)
    return bench


def revive(bench):
    bench.silent.clear()
    bench.fleet.robots["r1"].held = False
    bench.finish()
    assert bench.fleet.robots["r1"].keeper.load == 0


def test_a_silent_robots_unpicked_work_moves_and_its_goods_show_as_stranded(stranded):
    status = stranded.statuses[-1]
    assert [pick.state for pick in status.picks] == ["stranded", "delivered"]
    assert (status.stranded, stranded.robot_state("r1").state) == (2.0, "offline")
    assert "stranded on robot r1" in status.reason
    revive(stranded)
    assert (stranded.status("A").state, stranded.status("A").surplus) == ("delivered", 0)


def test_stranded_goods_can_be_picked_again_and_count_as_surplus_if_they_turn_up(stranded):
    stranded.dispatcher.resolve_stranded("r1", "", "repick")
    stranded.until(lambda: stranded.status("A").state == "delivered")
    revive(stranded)
    assert stranded.status("A").surplus == 2.0


@pytest.mark.parametrize(("west_is_open", "left_at"), [(True, "west"), (False, "east")])
def test_surplus_of_an_ended_order_does_not_wait_for_its_station(stranded, west_is_open, left_at):
    stranded.dispatcher.resolve_stranded("", "A", "write_off")
    assert stranded.status("A").station == "west"
    stranded.dispatcher.set_station("west", west_is_open)
    revive(stranded)
    assert stranded.did("deliver")[-1] == ("r1", left_at)
    assert stranded.status("A").surplus == 2.0


def test_stranded_goods_can_be_written_off(stranded):
    stranded.dispatcher.resolve_stranded("", "A", "write_off")
    status = stranded.status("A")
    assert (status.state, status.reason) == ("failed", "goods were written off: A/1")


@pytest.mark.parametrize("ask", [("r2", "", "repick"), ("", "", "repick"), ("r1", "", "burn")])
def test_only_named_stranded_goods_can_be_resolved(stranded, ask):
    with pytest.raises(InputError):
        stranded.dispatcher.resolve_stranded(*ask)
    assert stranded.status("A").stranded == 2.0


def cut_off_while_picking():
    bench = Bench()
    bench.submit(order("A", 5))
    bench.step()
    bench.silent.add("r1")
    bench.until(lambda: bench.stops("r2", "pick", released=True))
    assert bench.did("pick") == [("r1", "A/1")]
    return bench


def test_when_a_lost_robot_returns_with_the_pick_the_other_is_called_off():
    bench = cut_off_while_picking()
    revive(bench)
    assert bench.did("pick") == [("r1", "A/1")]
    assert (bench.status("A").state, bench.status("A").surplus) == ("delivered", 0)


def test_when_it_returns_too_late_its_goods_are_delivered_as_surplus():
    bench = cut_off_while_picking()
    bench.until(lambda: bench.status("A").state == "delivered")
    bench.silent.clear()
    bench.run(30)
    assert bench.status("A").surplus == 1.0 and bench.fleet.robots["r1"].keeper.load == 0


def test_a_robot_that_delivered_while_out_of_contact_is_not_sent_again():
    bench = Bench(make_site({"r1": robot(0)}), release_horizon=100.0)
    bench.submit(order("A", 5))
    bench.step()
    bench.silent.add("r1")
    bench.run(30)
    revive(bench)
    assert len(bench.done) == 2 and bench.status("A").state == "delivered"


def test_a_robot_that_stands_still_is_flagged_until_it_moves():
    bench = Bench()
    bench.fleet.robots["r1"].held = True
    bench.submit(order("A", 15))
    bench.run(35)
    assert bench.robot_state("r1").state == "stalled" and bench.logged("r1 is stalled")
    assert bench.status("A").reason == "robot r1 is stalled"
    bench.fleet.robots["r1"].held = False
    bench.run(1)
    assert bench.robot_state("r1").state == "working"


def test_a_robot_that_drives_in_circles_is_flagged():
    bench = Bench()
    bench.submit(order("A", 5))
    for _ in range(60):
        bench.fleet.robots["r1"].pose = Pose(0, 0)
        bench.run(1)
    assert bench.robot_state("r1").state == "stalled"


def test_a_stop_that_a_robot_never_does_moves_in_the_end():
    bench = Bench(recall_timeout=60.0)
    bench.fleet.robots["r1"].held = True
    bench.submit(order("A", 15))
    bench.run(85)
    assert bench.stops("r1", "pick", released=True)
    bench.finish()
    assert bench.did("pick") == [("r2", "A/1")] and bench.robot_state("r1").state == "paused"


def test_a_robot_that_was_held_for_a_while_goes_on_with_its_trip():
    bench = Bench(make_site({"r1": robot(0)}), release_horizon=1.0)
    bench.submit(order("A", 5, 9))
    bench.run(3.75)
    bench.fleet.robots["r1"].held = True
    bench.run(8)
    bench.fleet.robots["r1"].held = False
    bench.step(1.0)
    bench.finish()
    assert [stop.kind for _, stop in bench.done] == ["pick", "pick", "deliver"]


def test_a_dispatcher_that_was_frozen_takes_nobody_for_offline():
    bench = Bench(robot_timeout=2.0)
    bench.dispatcher.advance(bench.fleet.now + 4)
    bench.dispatcher.step()
    assert bench.robot_state("r1").state == "idle"
