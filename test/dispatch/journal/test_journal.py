import resource
import shutil
import sqlite3
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from done_cpta_ros.dispatch.dispatcher import Dispatcher
from done_cpta_ros.dispatch.journal.file import JournalError
from done_cpta_ros.dispatch.journal.store import Journal
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.model.routes import CapacityReport
from support.dispatch import Bench, make_site, order, robot


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a folder?" / "journal #1.sqlite"


@pytest.fixture
def bench(path):
    """Mid-shift: r1 has goods on board and a released stop."""
    bench = Bench(journal_path=path)
    bench.submit(order("A", 5, 15, station="west"), order("B'; DROP TABLE orders; --", 30))
    bench.until(lambda: bench.did("pick"))
    bench.run(1)
    yield bench
    bench.journal.close()


def refusal(path, site=None):
    """What the journal is refused with. It must be left exactly as it was."""
    before = path.read_bytes()
    with pytest.raises(JournalError) as error, closing(Journal(path)) as journal:
        Dispatcher(site or make_site(), Settings(), journal, 0.0)
    assert path.read_bytes() == before and path.name in str(error.value)
    return str(error.value)


@contextmanager
def disk_full():
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_a_restart_resumes_the_same_orders_loads_and_released_stops(bench):
    def state():
        released = {name: [s.id for s in bench.stops(name, released=True)] for name in bench.routes}
        return released, bench.robot_state("r1").load, list(bench.books.orders)

    before, revision = state(), bench.routes["r1"].revision
    bench.restart()
    bench.step()
    assert state() == before and bench.routes["r1"].revision > revision

    bench.finish()
    ids = [stop.id for _, stop in bench.done]
    assert len(bench.did("pick")) == 3 and len(set(ids)) == len(ids)


def test_a_robot_that_joined_is_remembered(bench):
    bench.dispatcher.capacity("guest", CapacityReport(20.0, 0.0, 1.5))
    bench.dispatcher.step()
    bench.restart()
    assert bench.robot_state("guest").max_load == 20


def test_a_reported_capacity_is_remembered_unless_the_site_file_has_changed(bench):
    bench.dispatcher.capacity("r1", CapacityReport(20.0, 0.0, 0.0))
    bench.dispatcher.step()
    bench.restart()
    assert bench.robot_state("r1").max_load == 20
    bench.site = make_site({"r1": robot(0, capacity=15.0), "r2": robot(40)})
    bench.restart()
    assert bench.robot_state("r1").max_load == 15


def test_a_second_allocator_is_refused(bench, path):
    with pytest.raises(JournalError, match="in use by another allocator"):
        Journal(path)


def test_a_full_disk_refuses_orders_and_releases_nothing_until_there_is_room(bench):
    with disk_full():
        (receipt,) = bench.submit(order("C", 7))
        revision = bench.routes["r1"].revision
        bench.run(20)
        assert bench.routes["r1"].revision == revision
        with pytest.raises(JournalError, match="cannot be written"):
            bench.dispatcher.cancel("A")
    assert receipt.refusal == "unavailable" and "cannot be written" in receipt.reason
    assert bench.states("C") == ["rejected"] and bench.dispatcher.journal_trouble

    bench.finish()
    assert bench.status("A").state == "delivered" and not bench.dispatcher.journal_trouble


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"not a database" * 100,
        lambda data: data[: len(data) // 2],
        lambda data: data[:4096] + b"\xff" * 8192 + data[12288:],
        lambda data: data.replace(b'"demand":1.0', b'"demand":7.0'),
    ],
    ids=["other file", "cut off", "pages overwritten", "digit changed"],
)
def test_a_damaged_journal_is_named_and_left_alone(bench, path, damage):
    bench.journal.close()
    path.write_bytes(damage(path.read_bytes()))
    assert "is damaged" in refusal(path)


@pytest.mark.parametrize(
    ("pragma", "cause"),
    [("user_version = 2", "format version 2"), ("application_id = 5", "not a journal")],
)
def test_a_newer_or_foreign_database_is_named_and_left_alone(bench, path, pragma, cause):
    bench.journal.close()
    with closing(sqlite3.connect(path)) as database:
        database.execute(f"PRAGMA {pragma}")
    assert cause in refusal(path)


def test_a_journal_with_work_for_a_robot_or_station_that_has_gone_is_refused(bench, path):
    bench.journal.close()
    assert "robot 'r1'" in refusal(path, make_site({"r2": robot(40)}))
    stations = {"east": bench.site.stations["east"]}
    assert "station 'west'" in refusal(path, replace(bench.site, stations=stations))


def test_a_robot_without_work_may_leave_the_site_file(bench):
    bench.finish()
    bench.site = make_site({"r2": robot(40)})
    bench.restart()
    assert any("r1 is in the journal" in notice.text for notice in bench.dispatcher.step().notices)


def test_finished_orders_leave_memory_at_once_and_the_file_after_the_retention_time():
    bench = Bench(retention_days=100 / 86400)
    bench.submit(order("A", 2))
    bench.finish()
    bench.run(80)
    assert not bench.books.orders and bench.status("A").state == "delivered"
    bench.run(40)
    assert bench.status("A") is None


def test_orders_are_listed_in_pages_open_ones_first():
    bench = Bench()
    for name in "AB":
        bench.submit(order(name, 2))
        bench.finish()
    bench.submit(order("C", 2), order("D", 2))
    pages = [bench.dispatcher.list_orders(5, offset, 3) for offset in (0, 3)]
    assert [[status.id for status in page] for page in pages] == [["C", "D", "B"], ["A"]]


def test_a_version_1_journal_opens_whole(tmp_path):
    """The fixture is never rewritten: it stands for the journals that users have."""
    path = Path(shutil.copy(Path(__file__).with_name("version_1.sqlite"), tmp_path))
    with closing(Journal(path)) as journal:
        dispatcher = Dispatcher(make_site(), Settings(), journal, journal.time)
        routes = {route.robot: route for route in dispatcher.step().routes}
        statuses = {status.id: status for status in dispatcher.list_orders(10, 0, 10)}
    assert {name: status.state for name, status in statuses.items()} == {
        "done": "delivered",
        "dropped": "cancelled",
        "carried": "picking",
        "waiting": "queued",
    }
    assert (statuses["waiting"].priority, statuses["waiting"].station) == (2, "east")
    assert [(stop.kind, stop.load_change, stop.released) for stop in routes["r1"].stops] == [
        ("pick", 2.0, True),
        ("deliver", -4.0, False),
    ]
    assert len(routes["r2"].called_off) == 1
    books = dispatcher.books
    assert (books.closed, books.robots["r2"].paused, books.robots["guest"].capacity) == (
        {"east"},
        True,
        20.0,
    )
