import os
import re
import urllib.request

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from support.robots import STARTUP
from support.ros import DONE_CPTA, wait_until


def children_of(process):
    with open(f"/proc/{process.popen.pid}/task/{process.popen.pid}/children") as listing:
        return [int(word) for word in listing.read().split()]


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as stat:
            return stat.read().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_the_demo_delivers_every_order(ros):
    demo = ros.spawn([*DONE_CPTA, "demo", "--no-browser", "--port", "0", "--orders", "6"])
    assert demo.wait(STARTUP) == 0
    assert "Delivered 6 of 6 orders" in demo.log


@pytest.mark.parametrize("end", ["interrupt", "kill"])
def test_the_endless_demo_serves_its_dashboard_and_leaves_no_process(ros, tmp_path, end):
    command = [*DONE_CPTA, "demo", "--no-browser", "--port", "0", "--endless"]
    demo = ros.spawn(command, env={"TMPDIR": os.fspath(tmp_path)})
    demo.wait_for_log("Dashboard: ", STARTUP)
    (address,) = wait_until(lambda: re.findall(r"Dashboard: (\S+)\n", demo.log))
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert direct.open(address, timeout=30).status == 200
    children = children_of(demo)
    assert len(children) == 4

    code = getattr(demo, end)()
    assert end == "kill" or (code == 0 and "Traceback" not in demo.log)
    wait_until(lambda: not any(map(is_running, children)), what="the demo's processes to end")
