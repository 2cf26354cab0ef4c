"""What a follower reads of a site, and what it imports."""

import subprocess
import sys

import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.robot_site import load_robot_site
from done_cpta_ros.formats.site import load_site
from support.halls import pose, robot, write_hall

KEYS = {
    "stations": {"dock": {**pose(0.1, 2), "unload_time": 7}},
    "robots": {"r1": robot(0.1, 1)},
    "locations": {"shelf": pose(3, 3)},
    "pick_time": 4,
}
HEAVY = r"numba|llvmlite|scipy|PIL|networkx|done_cpta_ros\.(planning|jit|floor\.(space|roadmap))"


def test_on_lanes_it_starts_where_the_allocator_believes(tmp_path):
    path = write_hall(tmp_path, 6, 4, **KEYS)
    site = load_robot_site(path, "r1", "cmd_vel")
    assert site.robots == load_site(path).robots and site.robots["r1"].start.x > 0.25
    assert (site.pick_time, site.stations["dock"].unload_time) == (4, 7)
    assert site.lanes and site.floor is None and not site.locations


def test_without_lanes_only_a_robot_that_finds_its_own_way_needs_the_map(tmp_path):
    path = write_hall(tmp_path, 6, 4, **KEYS, lanes=None)
    assert load_robot_site(path, "r1", "cmd_vel").floor is not None
    (tmp_path / "map.png").unlink()
    assert not load_robot_site(path, "r1", "nav2").lanes


def test_a_fault_in_the_file_keeps_its_line(tmp_path):
    (path := tmp_path / "site.yaml").write_text("stations:\n  dock: {x: left, y: 0}\n")
    with pytest.raises(InputError, match=r"site\.yaml, line 2.*left"):
        load_robot_site(path, "r1", "nav2")


@pytest.mark.parametrize(("driver", "lanes"), [("nav2", None), ("cmd_vel", "auto")])
def test_a_nav2_follower_or_one_on_lanes_imports_no_planner(tmp_path, driver, lanes):
    pytest.importorskip("rclpy", reason="ROS 2 is not installed")
    # It goes as far as it can: without nav2_msgs, to the error that names them.
    code = f"""
import re, sys
from done_cpta_ros.cli.main import main
from done_cpta_ros.nodes import runtime
runtime.spin = lambda node, done: node._step()
main()
print([name for name in sys.modules if re.match({HEAVY!r}, name)])
"""
    path = write_hall(tmp_path, 6, 4, **KEYS, lanes=lanes)
    words = ["follow", path, "--robot=r1", f"--driver={driver}", f"--state={tmp_path}/state"]
    done = subprocess.run([sys.executable, "-c", code, *words], capture_output=True, text=True)
    assert "ready: r1" in done.stderr or "needs the ROS package nav2_msgs" in done.stderr
    assert done.stdout == "[]\n"
