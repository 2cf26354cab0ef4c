"""The public import path of the route types, for robots written in Python."""

from done_cpta_ros.model.routes import PARK, CapacityReport, RouteStop, RouteUpdate, StopReport

__all__ = ["PARK", "CapacityReport", "RouteStop", "RouteUpdate", "StopReport"]
