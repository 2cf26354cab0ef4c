"""The memory of a follower's process, for each driver, with and without lanes.

python benchmarks/follower_memory.py [--picks 5000] [--seconds 3]

The sites are generated warehouses with a map. The Nav2 rows need nav2_msgs.
"""

import argparse
import os
import re
import tempfile
import time
from pathlib import Path

from done_cpta_ros.cli.children import Children, stay_on_loopback
from done_cpta_ros.studies.aisles import FILES, aisle_warehouse, write_warehouse


def megabytes(folder, site, robot, driver, seconds):
    """The resident set after that many seconds of running, and its peak. None if it ended."""
    children = Children(folder)
    words = ["follow", str(site), f"--robot={robot}", f"--driver={driver}"]
    namespace = ["--ros-args", "-r", f"__ns:=/memory_{os.getpid()}"]
    pid = children.start("follower", "done_cpta_ros", [*words, *namespace])
    try:
        while "ready:" not in children.log("follower"):
            if children.ended():
                return None
            time.sleep(0.1)
        time.sleep(seconds)
        status = Path(f"/proc/{pid}/status").read_text()
    finally:
        children.stop()
    return [int(re.search(rf"{key}:\s*(\d+)", status)[1]) * 1024e-6 for key in ("VmRSS", "VmHWM")]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picks", type=int, default=5000)
    parser.add_argument("--seconds", type=float, default=3.0)
    args = parser.parse_args()
    stay_on_loopback()
    with tempfile.TemporaryDirectory() as name:
        folder, os.environ["ROS_HOME"] = Path(name), name
        warehouse = aisle_warehouse(args.picks)
        write_warehouse(folder, warehouse)
        free, on_lanes = folder / FILES[0], folder / "lanes.yaml"
        on_lanes.write_text(f"{free.read_text()}lanes: auto\n")
        robot = next(iter(warehouse[0].robots))
        print(f"{len(warehouse[0].locations)} locations, {len(warehouse[0].robots)} robots")
        for driver in ("nav2", "cmd_vel"):
            for site in (on_lanes, free):
                held = megabytes(folder, site, robot, driver, args.seconds)
                log = (folder / "follower.log").read_text().strip()
                figures = f"{held[0]:.0f} MB, at most {held[1]:.0f}" if held else log
                print(f"{driver}, {'lanes' if site == on_lanes else 'no lanes'}: {figures}")


if __name__ == "__main__":
    main()
