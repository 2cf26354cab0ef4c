"""The public import path of the site types, for robots written in Python."""

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec, Site, StationSpec

__all__ = ["Pose", "RobotSpec", "Site", "StationSpec"]
