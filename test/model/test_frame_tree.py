import math

import pytest

from done_cpta_ros.model.frame_tree import FrameTree, TfReader
from done_cpta_ros.model.localiser import Localiser
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.wiring import Frames
from support.dispatch import make_site, robot

TURNED = Pose(10, 5, math.pi / 2)


def tree(*links):
    made = FrameTree()
    for link in links:
        made.set(*link)
    return made


def pose_by(own, shared, odometry="odom", frames=None, silence=0.1):
    """Where r1, one of two robots, is once it has read these trees."""
    site = make_site({"r1": robot(0, frames=frames or Frames()), "r2": robot(40)})
    spec = site.robots["r1"]
    localiser = Localiser(site.frames_of(spec), spec.start, 1.0)
    reader = TfReader(site, "r1", spec, localiser, lambda *reading: localiser.odometry(*reading, 0))
    if odometry:
        localiser.odometry(odometry, Pose(2, 0), 0.0, 0.0)
    reader.wait(silence if odometry else 3.0)
    reader.read(own, shared)
    return localiser.pose and tuple(round(value, 6) for value in localiser.pose.point)


def test_a_robots_own_tf_corrects_its_odometry():
    assert pose_by(tree(("map", "odom", TURNED)), tree()) == (10, 7)


def test_on_a_shared_tf_only_its_own_frames_count():
    shared = tree(("map", "r2/odom", Pose(-9, 0)), ("map", "odom", Pose(-5, 0)))
    assert pose_by(tree(), shared) == (2, 0)
    shared.set("/map", "/r1/odom", TURNED)
    assert pose_by(tree(), shared) == pose_by(tree(), shared, "r1/odom") == (10, 7)
    assert pose_by(tree(), shared, frames=Frames(odom="odom")) == (-3, 0)


def test_a_robot_without_odometry_is_where_its_base_is():
    own = tree(("slam", "odom", TURNED), ("odom", "base_footprint", Pose(2, 0)))
    assert pose_by(own, tree(), None, Frames(map="slam", base="base_footprint")) == (10, 7)


def test_tf_takes_over_from_a_base_that_sends_no_odometry_while_it_stands():
    own = tree(("map", "odom", TURNED), ("odom", "base_link", Pose(2.5, 0)))
    assert pose_by(own, tree(), silence=3.0) == (10, 7.5)


@pytest.mark.parametrize(
    "links", [[("a", "odom", TURNED), ("odom", "a", TURNED)], [("map", "odom", Pose(math.nan, 0))]]
)
def test_a_loop_or_a_transform_that_is_no_number_changes_nothing(links):
    assert pose_by(tree(*links), tree()) == (2, 0)
