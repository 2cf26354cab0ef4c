"""Reads a site file for a follower, which mostly needs little of it."""

from __future__ import annotations

import pickle
import subprocess
import sys
from dataclasses import replace

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.layout import Layout
from done_cpta_ros.formats.site import load_site, site_from, start_on_floor, top_keys
from done_cpta_ros.formats.text import FilePath
from done_cpta_ros.model.site import Site

_READER = f"import sys; sys.path[:] = sys.argv[3:]; import {__name__} as m; m._dump(*sys.argv[1:3])"
_LEFT_OUT = ("travel", "lanes", "areas", "locations")


def load_robot_site(path: FilePath, robot: str, driver: str) -> Site:
    """Only a robot that finds its own way, by `cmd_vel` without lanes, gets the whole site.

    The others get no map, no locations, and of the lanes only that there are some. A process of
    its own reads that, since Python would not give back the memory of a large file or map.
    """
    command = [sys.executable, "-c", _READER, str(path), robot, *sys.path]
    reader = subprocess.run(command, capture_output=True, start_new_session=True)
    if reader.returncode:
        cause = reader.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise InputError(f"{path} could not be read: {cause or 'the reader was killed'}")
    if isinstance(answer := pickle.loads(reader.stdout), InputError):
        raise answer
    site, has_lanes = answer
    if has_lanes:
        return replace(site, lanes=Layout(None, None, None, (), (), 0.0, 0.0, ()))
    return load_site(path) if driver == "cmd_vel" else site


def _dump(path: str, robot: str) -> None:
    try:
        pickle.dump(_read(path, robot), sys.stdout.buffer)
    except InputError as error:
        pickle.dump(error, sys.stdout.buffer)


def _read(path: str, robot: str) -> tuple[Site, bool]:
    top = top_keys(path)
    site = site_from({key: top[key] for key in top if key not in _LEFT_OUT}, path)
    if "lanes" in top and robot in site.robots:
        # Its odometry counts from there, and the allocator moves a start that is against a wall.
        own = replace(site.robots[robot], start=start_on_floor(top, path, robot))
        site = replace(site, robots={**site.robots, robot: own})
    return site, "lanes" in top
