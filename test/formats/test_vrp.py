"""Instances: the paper's form, CVRPLIB's, and what `generate` writes."""

import math

import pytest

from done_cpta_ros import Euclidean, InputError, Pick, Robot, Station, read_instance
from done_cpta_ros.formats.vrp import CAPACITY_KEY, SPEED_KEY
from done_cpta_ros.formats.vrp_sections import SectionFile
from done_cpta_ros.studies.families import FAMILIES, adapt, random_base, write_instance
from done_cpta_ros.studies.robot_models import MODELS

PAPER = """NAME : tiny
DIMENSION : 3
N_ROBOTS : 2
N_DEPOTS : 1
EDGE_WEIGHT_TYPE : MANHATTAN_TIME
NODE_COORD_SECTION
1 0 0
2 5 6
3 7 8
DEMAND_SECTION
1 0
2 4
3 9
ROBOT_SECTION
1 1 1 GEN 30
2 2 2 specs\\small cart.rbt
DEPOT_SECTION
1 3 3
EOF
"""
CVRPLIB = """NAME : X-n3-k2
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 3 3
2 5 6
3 7 8
DEMAND_SECTION
1 0
2 4
3 9
DEPOT_SECTION
1
-1
EOF
"""
PICKS = [Pick("2", 5, 6, 4), Pick("3", 7, 8, 9)]


@pytest.fixture
def read(tmp_path):
    (tmp_path / "specs").mkdir()
    (tmp_path / "specs/small cart.rbt").write_text(f"{CAPACITY_KEY} : 45\n{SPEED_KEY} : 1.1\n")

    def read(text, encoding="utf-8", **options):
        (tmp_path / "tiny.vrp").write_bytes(text.replace("\n", "\r\n").encode(encoding))
        return read_instance(tmp_path / "tiny.vrp", **options)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_papers_form(read, encoding):
    problem = read(PAPER, encoding)
    assert problem.picks == PICKS
    assert problem.robots == [Robot("1", 30, 1, 1, 1), Robot("2", 45, 1.1, 2, 2)]
    assert problem.stations == [Station("1", 3, 3)]


def test_cvrplib_takes_the_fleet_size_from_its_name_or_the_caller(read):
    problem = read(CVRPLIB)
    assert (problem.picks, problem.stations) == (PICKS, [Station("1", 3, 3)])
    assert problem.robots == [Robot(name, 10, 1, 3, 3) for name in "12"]
    assert isinstance(problem.travel, Euclidean)
    assert len(read(CVRPLIB, robots=5).robots) == 5
    with pytest.raises(InputError, match="give one with --robots"):
        read(CVRPLIB.replace("-k2", ""))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("DIMENSION : 3", "DIMENSION : 4", "line 6: NODE_COORD_SECTION has 3 rows, but DIMENSION"),
        ("N_ROBOTS : 2", "N_ROBOTS : 1", "line 14: ROBOT_SECTION has 2 rows, but N_ROBOTS is 1"),
        ("small cart", "gone", "line 16: robot file .*gone.rbt"),
        ("2 5 6", "2 5 six", "line 8: y: "),
        ("3 9", "3 -9", "line 13: demand is -9"),
        ("3 7 8", "2 7 8", "line 9: number 2 is on line 8 too"),
        ("MANHATTAN_TIME", "GEO", "line 5: EDGE_WEIGHT_TYPE"),
    ],
)
def test_a_fault_gets_the_file_the_line_and_the_cause(read, old, new, cause):
    with pytest.raises(InputError, match=f"tiny.vrp, {cause}"):
        read(PAPER.replace(old, new))


@pytest.mark.parametrize("text", [PAPER, CVRPLIB.removesuffix("EOF\n")])
def test_a_file_that_is_cut_off_anywhere_is_refused(read, text):
    for length in range(1, len(text.rstrip())):
        with pytest.raises(InputError, match=r"tiny\.vrp, line \d+: "):
            read(text[:length])


@pytest.mark.parametrize("family", FAMILIES)
def test_a_generated_family_follows_the_papers_rules_and_reads_back(tmp_path, family):
    base = random_base(120, 9, seed=2)
    problem = adapt(base, family, seed=3)
    write_instance(tmp_path / "made.vrp", problem, family)
    again = read_instance(tmp_path / "made.vrp")
    assert again.picks == problem.picks == adapt(base, family, seed=3).picks
    assert (again.robots, again.stations) == (problem.robots, problem.stations)
    models = {(robot.capacity, robot.speed) for robot in problem.robots}
    starts = {(robot.x, robot.y) for robot in problem.robots}
    assert (len(models) > 1) == (family in ("RMT", "SMT"))
    dispersed = (9, round(math.log(121) - 1))
    assert (len(starts), len(problem.stations)) == (dispersed if family[0] in "WS" else (1, 1))


def test_the_robot_models_are_those_of_the_papers_files(data):
    specs = [SectionFile(path, 10**6) for path in (data / "instances").rglob("*.rbt")]
    theirs = sorted((spec.amount(CAPACITY_KEY), spec.amount(SPEED_KEY)) for spec in specs)
    assert sorted((model.capacity, model.speed) for model in MODELS) == theirs
