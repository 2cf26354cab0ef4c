"""Bodies under the real dispatcher."""

import math
from dataclasses import replace

import pytest

from done_cpta_ros.dispatch.replanning import make_plan
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.floor.travel import Euclidean
from done_cpta_ros.model.battery import Battery
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import RouteStop, RouteUpdate
from done_cpta_ros.model.site import StationSpec
from done_cpta_ros.sim.bodies import Bodies
from done_cpta_ros.sim.fleet import Fleet
from done_cpta_ros.sim.shift import run_shift
from done_cpta_ros.sim.summary import summarise
from support.dispatch import make_site, order, robot
from support.traffic import Floor, site_with

PLAIN = Settings(refine_seconds=0.0)


def open_floor(robots, dock=None, **more):
    return make_site(robots, {"dock": dock or StationSpec(Pose(0, 0))}, travel=Euclidean(), **more)


def shift_of(site, orders, motion=Bodies, **options):
    arrivals = [(0.0, one) for one in orders]
    fleet = motion(site, **options)
    return run_shift(site, lambda s: make_plan(s, PLAIN), arrivals, settings=PLAIN, fleet=fleet)


def test_a_body_takes_the_time_that_its_limits_call_for_and_a_point_does_not():
    def seconds(motion, **limits):
        site = open_floor({"r1": robot(0, speed=2.0, **limits)})
        return summarise(shift_of(site, [order("A", 20)], motion)).makespan

    usual = seconds(Bodies)
    # Two legs, each with a start and a stop, and two half turns.
    assert usual == pytest.approx(20 + 2 * 2 / 1.5 + 2 * math.pi / 2, abs=3)
    assert seconds(Bodies, acceleration=0.4) - usual == pytest.approx(2 * (5 - 2 / 1.5), abs=1.5)
    assert seconds(Bodies, turn_rate=0.5) - usual == pytest.approx(2 * math.pi * 1.5, abs=2)
    assert seconds(Fleet, acceleration=0.4, turn_rate=0.5) == seconds(Fleet) <= 22


def test_a_robot_alone_loses_no_time_to_traffic():
    site = open_floor({"r1": robot(0)}, pick_time=2.0)
    summary = summarise(shift_of(site, [order("A", 5, 9, y=3), order("B", -4, demand=10)]))
    assert (summary.delivered, summary.contacts, summary.dock_wait) == (2, 0, 0)
    assert summary.traffic_wait < 0.6
    assert summary.utilisation > 0.95


def test_time_lost_to_traffic_is_what_another_robot_adds():
    def crossing(*starts):
        """The second robot to set out has to wait until the aisle is free."""
        floor = Floor(site_with(16, 6, [(4, 0, 12, 2.35), (4, 3.65, 12, 6)], (1, 3), starts))
        for name, (x, y, _) in reversed(list(zip(floor.robots, starts, strict=True))):
            floor.send(name, "pick", (16 - x, y))
            floor.step()
        floor.run(60)
        body = floor.robots["r1"]
        return body.busy_seconds, body.delay.seconds(body.pose, floor.now)

    (alone, none), (crowded, lost) = crossing((2, 2, 0)), crossing((2, 2, 0), (14, 4, 3))
    assert crowded - alone > 3
    assert (none, lost) == pytest.approx((0, crowded - alone), abs=0.4)


def test_bodies_queue_at_one_pose_whatever_its_docks_and_points_do_not():
    site = open_floor({"r1": robot(5, 2), "r2": robot(5, -2)}, StationSpec(Pose(0, 0), 10.0, 2))
    orders = [order("A", 4, y=2, demand=10), order("B", 4, y=-2, demand=10)]
    bodies, points = (shift_of(site, orders, motion) for motion in (Bodies, Fleet))
    first, second = sorted(outcome.finished_at for outcome in bodies.outcomes)
    assert second - first > 10
    assert 6 < summarise(bodies).dock_wait < 10.5 < summarise(bodies).traffic_wait
    assert summarise(points).dock_wait == 0


@pytest.mark.parametrize(("berths", "waited"), [((0, 1), 0), ((1, 1), 5)])
def test_points_unload_side_by_side_but_one_at_a_berth(berths, waited):
    dock = StationSpec(Pose(0, 0), 5.0, berths=(Pose(0, 1), Pose(0, -1)))
    fleet = Fleet(open_floor({"r1": robot(3), "r2": robot(-3)}, dock))
    for point, berth in zip(fleet.robots.values(), berths, strict=True):
        stop = RouteStop("1", "deliver", "dock", (), dock.berths[berth], 0.0, 0.0, True)
        point.accept(RouteUpdate(point.name, 1, (stop,)))
    fleet.step(20)
    assert fleet.hindrance().dock_wait == pytest.approx(waited)


def test_a_body_drains_its_battery_and_charges_it():
    spec = robot(0, speed=2.0, battery=Battery(100.0, 20.0, 0.5))
    site = open_floor({"r1": spec}, chargers={"plug": Pose(0, 3)})
    shift = shift_of(site, [order(name, 12, demand=10) for name in "ABC"])
    body = shift.fleet.robots["r1"]
    assert len(shift.delivered) == 3
    assert body.metres > 70
    assert 0 < body.lowest_battery < 0.3 < body.battery


def test_a_flat_battery_stops_a_body():
    fleet = Bodies(open_floor({"r1": robot(0, battery=Battery(10.0, 20.0, 0.3))}))
    stop = RouteStop("1", "pick", "far", (), Pose(9, 0), 0.0, 0.0, True)
    fleet.robots["r1"].accept(RouteUpdate("r1", 1, (stop,)))
    fleet.step(15)
    assert fleet.robots["r1"].pose.x == pytest.approx(3.3, abs=0.15)


def test_bodies_fail_at_the_given_rate():
    (outcome,) = shift_of(open_floor({"r1": robot(0)}), [order("A", 2)], failure_rate=1).outcomes
    assert outcome.state == "failed"
    assert "simulated failure" in outcome.reason


def test_hours_without_orders_take_long_steps_and_change_nothing():
    def replay(at):
        steps, site = [], open_floor({"r1": robot(0)})
        shift = run_shift(
            site,
            lambda state: make_plan(state, PLAIN),
            [(at, order("A", 5))],
            settings=PLAIN,
            fleet=Bodies(site),
            watch=steps.append,
        )
        return shift.outcomes[0].accepted_at, shift.waits[0], len(steps)

    (_, wait, steps), later = replay(0.5), replay(600.5)
    assert later == pytest.approx((600.5, wait, steps + 600), abs=0.11, rel=0.01)


def test_a_contact_counts_once_however_long_it_lasts():
    fleet = Bodies(open_floor({"r1": robot(0), "r2": replace(robot(0.5), radius=0.25)}))
    for _ in range(20):
        fleet.step(0.1)
    assert fleet.hindrance().contacts == [(0.1, "r1 touches r2")]
