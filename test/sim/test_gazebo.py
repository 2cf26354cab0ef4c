import dataclasses
import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import Site, StationSpec
from done_cpta_ros.sim import gazebo
from done_cpta_ros.sim.gazebo import FORTRESS, HARMONIC, bridge_yaml, first_installed, world_sdf

CONFIG = Path(__file__).parents[2] / "config"


@pytest.fixture(scope="module")
def site():
    return load_site(CONFIG / "aisle_demo.yaml")


@pytest.fixture
def complaints(tmp_path):
    """What sdformat has against a world. It can print an error and still exit with 0."""
    tool = shutil.which("ign") or shutil.which("gz")
    commands = tool and subprocess.run([tool, "--commands"], capture_output=True, text=True).stdout
    if "sdf" not in (commands or ""):
        assert not os.environ.get("CI"), "CI must have sdformat"
        pytest.skip("sdformat's command is not installed (Debian: ignition-tools libsdformat-dev)")

    def check(text):
        (tmp_path / "world.sdf").write_text(text, encoding="utf-8")
        command = [tool, "sdf", "--check", tmp_path / "world.sdf"]
        run = subprocess.run(command, capture_output=True, text=True)
        lines = (run.stdout + run.stderr).splitlines()
        # Debian's wrapper remarks that it lacks a library for backtraces.
        said = "\n".join(line for line in lines if "tools-backward" not in line).strip()
        return "" if (run.returncode, said) == (0, "Valid.") else said or f"exit {run.returncode}"

    return check


@pytest.mark.parametrize("flavour", [FORTRESS, HARMONIC])
def test_sdformat_accepts_the_world(site, flavour, complaints):
    assert complaints(world_sdf(site, flavour)) == ""


def test_sdformat_would_notice_a_mistake(site, complaints):
    world = world_sdf(site, FORTRESS)
    assert complaints(world.replace("<child>left_wheel", "<child>no_wheel"))
    assert complaints(world.replace('version="1.8"', 'version="9.9"'))


def test_names_stay_text(site, complaints):
    odd = dataclasses.replace(
        site,
        name="</world>",
        frame="a<b>&é",
        stations={"<x>": StationSpec(Pose(1, 1))},
        robots={"world": site.robots["r1"], "site": site.robots["r2"]},
    )
    world = world_sdf(odd, HARMONIC)
    assert ElementTree.fromstring(world).findtext(".//odom_frame") == "a<b>&é"
    assert complaints(world) == ""


def test_a_robot_has_its_own_limits_or_the_followers(site):
    slow = dataclasses.replace(site.robots["r1"], acceleration=0.4, turn_rate=0.7)
    site = dataclasses.replace(site, robots={"slow": slow, "plain": site.robots["r2"]})
    world = ElementTree.fromstring(world_sdf(site, HARMONIC))
    assert [float(one.text) for one in world.iter("min_linear_acceleration")] == [-0.4, -1.5]
    assert [float(one.text) for one in world.iter("max_angular_velocity")] == [0.7, 2.0]


def test_each_robot_has_its_size_speed_and_start(site):
    world = ElementTree.fromstring(world_sdf(site, HARMONIC))
    for name, spec in site.robots.items():
        model = world.find(f".//model[@name='robot_{name}']")
        assert float(model.findtext(".//collision//cylinder/radius")) == spec.radius
        assert float(model.findtext(".//max_linear_velocity")) == spec.speed
        x, y, *_, yaw = map(float, model.findtext("pose").split())
        assert (x, y, yaw) == spec.start
    assert not world.findall(".//uri")


def test_the_racks_cover_exactly_the_occupied_cells(monkeypatch):
    occupied = np.random.default_rng(0).random((12, 15)) < 0.5
    floor = OccupancyMap(~occupied, occupied, 0.5, (3.0, -1.0, 0.7))
    site = Site("s", {}, floor=floor)
    covered = np.zeros(occupied.shape, int)
    for box in ElementTree.fromstring(world_sdf(site, HARMONIC)).iterfind(
        ".//*[@name='racks']/collision"
    ):
        x, y, *_, yaw = map(float, box.findtext("pose").split())
        across, down, _ = map(float, box.findtext(".//size").split())
        row, column = floor.to_grid(x, y)
        covered[
            round(row - down) : round(row + down), round(column - across) : round(column + across)
        ] += 1
        assert yaw == 0.7
    assert (covered == occupied).all()
    monkeypatch.setattr(gazebo, "MAX_BOXES", 5)
    with pytest.raises(InputError, match="limit of 5 boxes"):
        world_sdf(site, HARMONIC)


@pytest.mark.parametrize(
    ("flavour", "plugin", "message"),
    [
        (FORTRESS, "ignition-gazebo-diff-drive-system", "ignition.msgs.Twist"),
        (HARMONIC, "gz-sim-diff-drive-system", "gz.msgs.Twist"),
    ],
)
def test_the_bridge_joins_the_worlds_topics_to_the_followers(site, flavour, plugin, message):
    model = ElementTree.fromstring(world_sdf(site, flavour)).find(".//model[@name='robot_r2']")
    drive, truth = model.findall("plugin")
    bridges = {one["ros_topic_name"]: one for one in yaml.safe_load(bridge_yaml(site, flavour))}
    command, odometry = bridges["r2/cmd_vel"], bridges["r2/odom"]
    assert (drive.get("filename"), command["gz_type_name"]) == (plugin, message)
    assert (command["gz_topic_name"], command["direction"]) == (
        drive.findtext("topic"),
        "ROS_TO_GZ",
    )
    assert odometry["gz_topic_name"] == truth.findtext("odom_topic") != drive.findtext("odom_topic")
    assert bridges["/clock"]["direction"] == odometry["direction"] == "GZ_TO_ROS"


def test_a_gz_command_without_the_simulator_is_not_taken_for_gazebo(tmp_path, monkeypatch):
    def install(tool, commands):
        (tmp_path / tool).write_text(f"#!/bin/sh\nprintf '%s\\n' {commands}\n")
        (tmp_path / tool).chmod(0o755)

    monkeypatch.setenv("PATH", str(tmp_path))
    install("gz", "msg topic service")
    with pytest.raises(InputError, match=r"no `gz sim`; install ros-.*-ros-gz-sim"):
        first_installed([HARMONIC, FORTRESS])
    install("ign", "topic gazebo")
    assert first_installed([HARMONIC, FORTRESS]) == FORTRESS
    install("gz", "msg sim")
    assert first_installed([HARMONIC, FORTRESS]) == HARMONIC
