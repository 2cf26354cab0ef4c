"""Every algorithm gives a sound plan for any problem, and says what it leaves out."""

import math
import os
import subprocess
import sys

import pytest

from done_cpta_ros import InputError, Pick, Problem, Robot, Station, check_plan, solve
from done_cpta_ros.planning.plan import ALGORITHMS
from support.problems import Walled, paper_problem, ruled_problem, targets

HOME = [Station("s", 0, 0)]
ROBOT = [Robot("r", 10, 1, 0, 0)]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_random_problems_get_sound_plans(algorithm):
    for seed in range(300):
        for problem in (paper_problem(seed), ruled_problem(seed)):
            assert check_plan(problem, solve(problem, algorithm)) == [], f"seed {seed}"


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("pick", "robots", "stations", "reason"),
    [
        (Pick("p", 1, 1, 11), ROBOT, HOME, "heavier than every robot's capacity"),
        (Pick("p", 1, 1, 1), [], HOME, "there is no robot"),
        (Pick("p", 1, 1, 1), ROBOT, [], "there is no station"),
        (Pick("p", 1, 1, 1, barred=frozenset("r")), ROBOT, HOME, "barred from every robot"),
        (Pick("p", 1, 1, 1, needs={"b", "a"}), ROBOT, HOME, "no robot has the tags that it needs"),
        (
            Pick("p", 1, 1, 5, needs={"a"}),
            [*ROBOT, Robot("weak", 1, 1, 0, 0, tags={"a"})],
            HOME,
            "too heavy for every robot that has the tags it needs (a)",
        ),
        (Pick("p", 9, 1, 1), ROBOT, HOME, "no way leads from it to a station"),
        (Pick("p", 9, 1, 1), ROBOT, [Station("s", 9, 0)], "no robot that could carry it can"),
    ],
)
def test_a_pick_that_cannot_be_served_is_reported(algorithm, pick, robots, stations, reason):
    plan = solve(Problem([pick], robots, stations, Walled()), algorithm)
    assert plan.routes == ()
    assert [(left.pick, left.reason[: len(reason)]) for left in plan.unassigned] == [("p", reason)]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Pick("p", math.nan, 0, 1), "pick 'p': x is nan"),
        (lambda: Pick("p", 0, 0, -1), "pick 'p': demand is -1"),
        (lambda: Robot("r", 1, 0, 0, 0), "robot 'r': speed is 0"),
        (lambda: Robot("r", 1, 1, 0, 0, slots=0), "robot 'r': slots is 0"),
        (lambda: Robot("r", 1, 1, 0, 0, acceleration=0), "robot 'r': acceleration is 0"),
        (lambda: Robot("r", 1, 1, 0, 0, tags="cold"), "a set of names, not one text"),
        (lambda: Problem([], ROBOT * 2, HOME), "two robots have the id 'r'"),
        (lambda: Problem([Pick("p", 0, 0, 1, station="x")], ROBOT, HOME), "station is 'x'"),
        (lambda: solve(Problem([], ROBOT, HOME), "best"), "unknown algorithm 'best'"),
        (lambda: solve(Problem([], ROBOT, HOME), refine=-1), "refine is -1"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_without_numba_it_warns_and_gives_the_same_routes():
    script = (
        "import sys; sys.modules['numba'] = None\n"
        "from done_cpta_ros import solve\n"
        "from support.problems import ruled_problem, targets\n"
        "for name in ('done-cpta', 'a-ncar'):\n"
        "    print([targets(solve(ruled_problem(seed), name)) for seed in range(20)])"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, text=True, capture_output=True, check=True
    )
    assert "pip install numba" in done.stderr
    assert done.stdout.splitlines() == [
        str([targets(solve(ruled_problem(seed), name)) for seed in range(20)])
        for name in ALGORITHMS
    ]
