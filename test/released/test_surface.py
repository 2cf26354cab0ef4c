"""What has been released stays: each line of `pinned/` must still be true. Adding is free.

A release pins its additions with `DONE_CPTA_PIN=1 scripts/test test/released`, which only appends.
"""

import os
from pathlib import Path

import pytest

from support.surface import commands, http, interfaces, python

PINNED = Path(__file__).parent / "pinned"


def holds(name, facts):
    path = PINNED / f"{name}.txt"
    facts = list(dict.fromkeys(facts))
    if os.environ.get("DONE_CPTA_PIN"):
        before = path.read_text().splitlines() if path.exists() else []
        path.write_text("".join(f"{fact}\n" for fact in dict.fromkeys(before + facts)))
    pinned = path.read_text().splitlines()
    assert pinned
    assert [fact for fact in pinned if fact not in facts] == []


def test_messages_and_services_keep_their_fields():
    holds("interfaces", interfaces.fields())


def test_commands_keep_their_flags():
    holds("commands", [*commands.flags(), *commands.executables(), *commands.launch_arguments()])


def test_commands_keep_their_json_keys(tmp_path):
    holds("outputs", commands.json_keys(tmp_path))


def test_the_http_api_keeps_its_routes_and_keys():
    """The tests in `web/` hold the server to this description."""
    holds("http", [*http.operations(), *http.metrics()])


def test_python_keeps_its_signatures():
    holds("python", python.signatures())


def test_the_manual_lists_the_python_api():
    page = (Path(__file__).parents[2] / "docs" / "python-api.md").read_text()
    names = [path.rpartition(".")[2] for path in python.PUBLIC]
    assert [name for name in names if f"`{name}" not in page] == []


@pytest.mark.parametrize("node", ["allocator", "fleet", "follower", "diff_drive", "orders", "nav2"])
def test_nodes_keep_their_topics_services_and_parameters(node, tmp_path):
    pytest.importorskip("rclpy", reason="ROS 2 is not installed")
    if node == "nav2":
        pytest.importorskip("nav2_msgs", reason="nav2_msgs is not installed; it has no wheel")
    from support.surface import nodes

    holds(f"node_{node}", nodes.endpoints(node, tmp_path))
