"""`done-cpta order` against a real allocator process."""

import json

import pytest

from done_cpta_ros.cli.main import main
from support.waiting import TIMEOUT

SITE = """
stations: {dock: {x: 0, y: 0}}
locations: {A-01: {x: 1, y: 1}}
robots: {r1: {capacity: 10, speed: 10}}
"""


@pytest.fixture
def site(tmp_path):
    (path := tmp_path / "site.yaml").write_text(SITE)
    return path


@pytest.fixture
def order(ros, capsys, monkeypatch):
    """Runs the command, and returns its exit code, standard output and standard error."""
    monkeypatch.setattr("done_cpta_ros.cli.order_actions._PATIENCE", TIMEOUT)

    def order(*words):
        code = main(["order", *map(str, words), "--namespace", ros.namespace])
        return (code, *capsys.readouterr())

    return order


def states(output):
    return {entry["id"]: entry["state"] for entry in json.loads(output)["orders"]}


def test_orders_are_submitted_listed_cancelled_and_awaited(ros, order, site, tmp_path):
    ros.start("run", site, refine_seconds=0).wait_for_log("ready", timeout=300)
    one = ("submit", "--id", "010", "--at", "-3", "4", "2", "--location", "A-01", "1")
    assert order(*one) == (0, "010\taccepted\n", "")
    assert order(*one) == (0, "010\taccepted before\n", "")

    (file := tmp_path / "orders.csv").write_text("order;location;demand\nB;A-02;1\nC;A-01;1,5\n")
    code, out, err = order("submit", file)
    assert (code, out) == (1, "B\trefused\nC\taccepted\n")
    assert "unknown location 'A-02'" in err

    code, out, _ = order("list", "--json")
    assert (code, states(out)) == (0, {"010": "queued", "C": "queued"})
    assert json.loads(out)["orders"][0]["picks"][0]["position"] == {"x": -3, "y": 4}
    assert order("list", "C")[1].splitlines()[1].split()[:3] == ["C", "queued", "0/1"]
    assert order("wait", "C", "--timeout", 3)[:2] == (4, "C\tqueued\n")

    assert order("cancel", "C", "nobody")[:2] == (1, "C\tcancelled\nnobody\trefused\n")
    assert order("wait", "C", "nobody")[:2] == (1, "C\tcancelled\nnobody\tunknown\n")

    ros.start("fleet", site)
    assert order("wait", "010", "--timeout", TIMEOUT) == (0, "010\tdelivered\n", "")
    code, out, _ = order("submit", "--at", 1, 2, 3, "--wait", "--json", "--timeout", TIMEOUT)
    assert (code, list(states(out).values())) == (0, ["delivered"])
    assert states(order("list", "--finished", 9, "--json")[1]).keys() > {"010", "C"}


def test_waiting_outlasts_a_restart_of_the_allocator(ros, order, site):
    from support.ros import DONE_CPTA

    allocator = ros.start("run", site, refine_seconds=0)
    allocator.wait_for_log("ready", timeout=300)
    words = ["submit", "--id", "A", "--at", 1, 1, 1, "--wait", "--timeout", 2 * TIMEOUT]
    waiting = ros.spawn([*DONE_CPTA, "order", *words, "--namespace", ros.namespace])
    waiting.wait_for_log("accepted")
    allocator.kill()
    ros.start("run", site, refine_seconds=0)
    ros.start("fleet", site)
    assert waiting.wait() == 0
    assert waiting.log == "A\taccepted\nA\tdelivered\n"


def test_without_an_allocator_it_says_what_is_not_confirmed(order):
    code, out, err = order("submit", "--id", "A", "--at", 1, 1, 1, "--timeout", 0.2, "--json")
    assert (code, json.loads(out)) == (3, {"orders": []})
    assert "found no allocator" in err
    assert "from 'A' on" in err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["submit"], "give a CSV file"),
        (["submit", "f.csv", "--priority", "0"], "not both"),
        (["submit", "--at", "1", "2", "0"], "demand is 0"),
        (["submit", "--at", "1", "two", "1"], "'two' is not a number"),
        (["submit", "--at", "1", "2", "1", "--priority", "9999999999"], "32 bits"),
        (["cancel", "\udcff"], "not valid Unicode"),
        (["list", "--timeout", "nan"], "above zero"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_sent(capsys, words, cause):
    assert main(["order", *words]) == 2
    assert cause in capsys.readouterr().err


def test_a_bad_namespace_is_bad_input(capsys):
    pytest.importorskip("rclpy", reason="ROS 2 is not installed")
    assert main(["order", "list", "--namespace", "zone 1"]) == 2
    assert "--namespace 'zone 1'" in capsys.readouterr().err
