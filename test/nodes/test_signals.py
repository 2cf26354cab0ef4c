"""Ctrl-C and SIGTERM end a node whatever it is computing."""

import os
import signal
import sys

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from geometry_msgs.msg import Twist

from support.robots import STARTUP, HandRobot, order_msg, submit, write_site
from support.waiting import wait_until

# `for_ever` stays in C without the GIL, as a kernel or LLVM does, so no Python handler runs.
PRELUDE = """
import hashlib, sys
from done_cpta_ros.cli.main import main

def for_ever(*_, **__):
    print("computing", flush=True)
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)
"""


def start_stuck(ros, patch, *words):
    code = f"{PRELUDE}\n{patch}\nsys.exit(main())"
    return ros.spawn([sys.executable, "-c", code, *words, *ros.ros_args()])


@pytest.mark.parametrize(
    ("words", "number"),
    [
        (["run"], signal.SIGINT),
        (["fleet"], signal.SIGTERM),
        (["web"], signal.SIGINT),
        (["follow", "--robot=r1"], signal.SIGTERM),
    ],
)
def test_while_starting(ros, tmp_path, words, number):
    # A shell's background job starts with Ctrl-C ignored.
    patch = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)\n"
    patch += "from done_cpta_ros.formats import site; site.load_yaml = for_ever"
    process = start_stuck(ros, patch, *words, write_site(tmp_path))
    process.wait_for_log("computing")
    os.kill(process.popen.pid, number)
    assert (process.wait(), process.log) == (128 + number, "computing\n")


def test_the_allocator_does_not_wait_for_its_plan(ros, tmp_path):
    patch = "from done_cpta_ros.nodes.allocator import planning_thread as t; t.make_plan = for_ever"
    process = start_stuck(ros, patch, "run", write_site(tmp_path))
    process.wait_for_log("ready:", STARTUP)
    HandRobot(ros, "r1")
    assert submit(ros, order_msg("A1", 3)).accepted
    process.wait_for_log("computing")
    # The terminal, `ros2 launch` and an impatient user each send their own.
    wait_until(lambda: process.popen.send_signal(signal.SIGINT) or not process.running)
    assert process.wait() == 0 and "Traceback" not in process.log


def test_a_deadlock_that_holds_the_gil_ends_too(ros, tmp_path):
    patch = "import ctypes, rclpy; rclpy.try_shutdown = lambda: ctypes.PyDLL(None).sleep(3600)"
    process = start_stuck(ros, patch, "fleet", write_site(tmp_path))
    process.wait_for_log("ready:", STARTUP)
    process.popen.send_signal(signal.SIGINT)
    assert process.wait() == -signal.SIGALRM


def test_a_follower_that_is_cut_off_stops_its_robot_first(ros, tmp_path):
    commands = ros.listen(Twist, "r1/cmd_vel")
    patch = """
from done_cpta_ros.nodes.follower import cmd_vel
def step(link, now):
    link._send(cmd_vel.Command(1.0))
    if link._node.count_publishers("stall"):
        for_ever()
cmd_vel.CmdVelLink.step = step
"""
    process = start_stuck(ros, patch, "follow", write_site(tmp_path), "--robot=r1")
    wait_until(lambda: commands, STARTUP)
    ros.node.create_publisher(Twist, "stall", 1)
    process.wait_for_log("computing")
    assert process.interrupt() == 0 and "still busy" in process.log
    wait_until(lambda: commands[-1].linear.x == 0)
