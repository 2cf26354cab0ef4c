"""The checker catches the breach of each rule."""

import dataclasses

import pytest

from done_cpta_ros import Battery, Pick, Plan, Problem, Robot, Station, check_plan
from done_cpta_ros.planning.arrays import to_arrays
from done_cpta_ros.planning.plan import Unassigned
from done_cpta_ros.planning.timeline import timed_routes
from support.problems import Circuit

PROBLEM = Problem(
    [Pick("a", 4, 0, 3, order="A"), Pick("b", 6, 0, 3, order="A")],
    [Robot("q", 6, 1, 4, 0), Robot("r", 6, 1, 6, 0)],
    [Station("west", 0, 0, unload_time=5), Station("east", 10, 0)],
)


def plan_of(problem, *routes):
    nodes = {"a": 0, "b": 1, "west": 2, "east": 3}
    visits = [[nodes[name] for name in route.split()] for route in routes]
    return Plan("by hand", timed_routes(problem, to_arrays(problem), visits))


def with_first(kind, **changes):
    first, *rest = getattr(PROBLEM, kind)
    return dataclasses.replace(PROBLEM, **{kind: [dataclasses.replace(first, **changes), *rest]})


def test_a_sound_plan_has_no_faults():
    assert check_plan(PROBLEM, plan_of(PROBLEM, "a west", "b west")) == []


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        (("a west", ""), "pick b appears 0 times"),
        (("a b west", "b west"), "pick b appears 2 times"),
        (("a b", ""), "robot q: ends with goods on board"),
        (("a b west", "east"), "robot r: delivers nothing at east"),
        (("a west", "b east"), "order A is split over east, west"),
    ],
)
def test_a_wrong_route(routes, fault):
    (found,) = check_plan(PROBLEM, plan_of(PROBLEM, *routes))
    assert fault in found


@pytest.mark.parametrize(
    ("problem", "fault"),
    [
        (with_first("robots", capacity=2), "carries 3 kg after pick a, over its 2 kg"),
        (with_first("robots", load=4), "carries 7 kg after pick a"),
        (with_first("robots", speed=0.5), "reaches deliver west at 8 s, not at 4 s"),
        (with_first("robots", free_in=1), "reaches pick a at 1 s, not at 0 s"),
        (with_first("robots", load=1, bound_for="east"), "takes its load to west, not to east"),
        (with_first("robots", battery=Battery(30, 1, 0.1)), "flat battery before deliver west"),
        (with_first("robots", id="other"), "robot q is not in the problem"),
        (with_first("picks", station="east"), "takes pick a to west, not to east"),
        (with_first("picks", barred=frozenset("q")), "is barred from pick a"),
        (with_first("picks", needs={"cold"}), "lacks the tags that pick a needs: cold"),
        (with_first("robots", load=1, slots=1), "holds 2 orders after pick a, with 1 slots"),
        (with_first("robots", acceleration=1), "reaches deliver west at 5 s, not at 4 s"),
        (with_first("robots", turn_rate=1), "reaches deliver west at 7.14159 s"),
        (with_first("robots", leg_time=2), "travels 6 s, not 4 s"),
        (with_first("stations", docks=1, changeover=2), "the wait at 6 s is 5 s, not 0 s"),
        (dataclasses.replace(PROBLEM, travel=Circuit()), "reaches deliver west at 12 s"),
        (dataclasses.replace(with_first("robots", radius=1), travel=Circuit()), "has no way to"),
        (with_first("stations", docks=1), "west: the wait at 6 s is 3 s, not 0 s"),
        (with_first("stations", unload_time=9), "does not stay its wait and 9 s"),
        (dataclasses.replace(PROBLEM, pick_time=2), "does not stay its wait and 2 s at pick a"),
    ],
)
def test_a_plan_that_ignores_part_of_the_problem(problem, fault):
    faults = check_plan(problem, plan_of(PROBLEM, "a west", "b west"))
    assert any(fault in found for found in faults), faults


def test_a_pick_may_not_be_left_out_without_cause():
    plan = dataclasses.replace(plan_of(PROBLEM, "a west", ""), unassigned=(Unassigned("b", "?"),))
    assert check_plan(PROBLEM, plan) == ["pick b is unassigned though a robot could serve it"]


def test_a_load_on_board_must_be_delivered():
    faults = check_plan(with_first("robots", load=1), plan_of(PROBLEM, "", "a b west"))
    assert faults == ["robot q never delivers its load"]
