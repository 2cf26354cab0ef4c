"""The paper's baseline."""

import csv
from statistics import fmean

import pytest

from done_cpta_ros import Euclidean, Pick, Problem, Robot, Station, read_instance, solve
from support.problems import targets


def test_robots_take_turns_at_clusters_that_fit():
    picks = [Pick(f"{side}{n}", x, n, 5) for side, x in (("e", 30), ("w", -30)) for n in (0, 1)]
    robots = [Robot("first", 10, 1, 1, 0), Robot("second", 10, 1, 1, 0)]
    routes = targets(solve(Problem(picks, robots, [Station("s", 0, 0)]), "a-ncar"))
    assert {robot: sorted(route) for robot, route in routes.items()} == {
        "first": ["e0", "e1", "s"],
        "second": ["s", "w0", "w1"],
    }


def test_a_cluster_is_toured_without_crossing():
    corners = {"a": (0, 10), "c": (10, 0), "b": (10, 10)}
    picks = [Pick(name, *point, 1) for name, point in corners.items()]
    problem = Problem(picks, [Robot("r", 9, 1, 0, 0)], [Station("s", 0, 0)], Euclidean())
    assert solve(problem, "a-ncar").cost == 40


@pytest.mark.parametrize("family", ["SMT", "WMT"])
def test_the_smaller_files_cost_about_what_the_paper_published(data, family):
    with (data / "published_results.csv").open(newline="") as file:
        published = {row["instance"]: float(row["ancar_cost"]) for row in csv.DictReader(file)}
    files = sorted(data.rglob(f"{family}-t1[0-9][0-9]-*.vrp"))
    ours = fmean(solve(read_instance(path), "a-ncar").cost for path in files)
    theirs = fmean(published[path.name.split(".")[0]] for path in files)
    assert ours == pytest.approx(theirs, rel=0.15)  # `done-cpta bench` covers whole families
