"""Runs the launch files under the real `ros2 launch`."""

import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest

needs_launch = pytest.mark.skipif(
    not (find_spec("launch_ros") and shutil.which("ros2")),
    reason="`ros2 launch` is not installed; it has no wheel",
)

LAUNCH = Path(__file__).parents[2] / "launch"


def launch(ros, name, **arguments):
    words = [f"{key}:={value}" for key, value in {"namespace": ros.namespace, **arguments}.items()]
    return ros.spawn(["ros2", "launch", LAUNCH / f"{name}.launch.py", *words])


def end_cleanly(process, children):
    assert process.interrupt() == 0
    assert "Traceback" not in process.log
    assert process.log.count("process has finished cleanly") == children
