"""Keeps each test run's ROS to itself, and finds the data that is not part of the project."""

import os
import random
import shutil
import signal
import socket
import sys
import tempfile
from pathlib import Path

import pytest

# pytest's own `pythonpath` is newer than Humble's pytest.
sys.path[:0] = map(str, Path(__file__).parents[1::-1])

# DDS ports for these domains lie below Linux's ephemeral range. The low ones are left to people.
DOMAINS = range(40, 101)


def pytest_configure(config):
    # A run in a shell's background ignores Ctrl-C, and its children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    home = tempfile.mkdtemp(prefix="done_cpta_test_")
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))
    domain, claim = claim_domain()
    config.add_cleanup(claim.close)
    for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOG_DIR", "ROS_LOCALHOST_ONLY"):
        os.environ.pop(name, None)
    os.environ.update(
        ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_DOMAIN_ID=str(domain), ROS_HOME=home
    )
    if os.environ.get("ROS_DISTRO") == "humble":  # it knows no discovery range
        os.environ["ROS_LOCALHOST_ONLY"] = "1"


def claim_domain():
    """A domain that no other test run on this machine has, for as long as the socket is open."""
    for domain in random.SystemRandom().sample(DOMAINS, len(DOMAINS)):
        claim = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            # DDS gives each domain 250 ports from here on, and never uses the sixth.
            claim.bind(("127.0.0.1", 7400 + 250 * domain + 5))
        except OSError:
            claim.close()
        else:
            return domain, claim
    raise pytest.UsageError("every ROS domain for tests is taken by another run")


@pytest.fixture(scope="session")
def data():
    """The folder with the paper's instances and Nav2's maps."""
    folder = os.environ.get("DONE_CPTA_DATA")
    if not folder:
        pytest.skip("DONE_CPTA_DATA does not name the folder of instances and maps")
    if not Path(folder).is_dir():
        pytest.fail(f"DONE_CPTA_DATA is {folder}, which is not a folder")
    return Path(folder)


@pytest.fixture
def ros(tmp_path):
    """A ROS namespace of the test's own, with a probe node. Its processes end with the test."""
    pytest.importorskip("rclpy", reason="ROS 2 is not installed")
    from support.ros import Zone

    with Zone(tmp_path) as zone:
        yield zone


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs `done-cpta` in this process and in a folder of its own, and gives what it printed."""
    from done_cpta_ros.cli.main import main

    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        assert main([str(word) for word in words]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run
