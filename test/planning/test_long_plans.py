"""A long plan says how far it has got, and stops when it is told to."""

import pytest

from done_cpta_ros import progress, solve
from done_cpta_ros.planning.paper import done_cpta
from done_cpta_ros.studies.families import adapt, random_base

PROBLEM = adapt(random_base(300, 12), "SMT")


def test_a_plan_made_in_many_strides_is_the_same_and_reports_each(monkeypatch):
    whole, said = solve(PROBLEM), []
    monkeypatch.setattr(done_cpta, "_STRIDE", 1000)
    with progress.showing(said.append, interval=0):
        assert solve(PROBLEM).routes == whole.routes
    shares = [int(line[:-1].split()[1]) for line in said if line.startswith("Planning")]
    assert len(shares) > 50
    assert shares == sorted(shares)


def test_a_quick_plan_says_nothing():
    said = []
    with progress.showing(said.append, interval=600):
        solve(PROBLEM, iterations=600)
    assert said == []


@pytest.mark.parametrize(
    ("options", "stage"), [({"algorithm": "a-ncar"}, "Planning"), ({"refine": 600}, "Refining")]
)
def test_an_interrupt_ends_a_plan_midway(options, stage):
    def interrupt(line):
        if line.startswith(stage):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.showing(interrupt, interval=0):
        solve(PROBLEM, **options)
