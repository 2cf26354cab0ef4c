import pytest

from done_cpta_ros.dispatch.timebase import ClockMark, Timebase, downtime

WALL = 1.8e9


def test_time_neither_runs_back_nor_leaps():
    time = Timebase(100.0, 500.0)
    steady = [time.steady(reading) for reading in (101, 0, 1, 1e9, 1e9 + 2)]
    assert steady == [501, 501, 502, 507, 509]
    assert time.on_clock(519) == 1e9 + 12


@pytest.mark.parametrize(
    ("time", "mark", "reading", "simulated", "seconds"),
    [
        (WALL, ClockMark(False), WALL + 60, False, 60),
        (50, ClockMark(False, WALL - 50), WALL + 60, False, 60),  # after an earlier change
        (50, ClockMark(True), WALL, False, 0),
        (WALL, ClockMark(False), 50, True, 0),
        (WALL, ClockMark(True), WALL + 60, False, 0),  # a bag that was played a minute late
        (50, ClockMark(False), WALL, False, 0),  # a computer that had booted in 1970
        (50, ClockMark(), WALL, False, 0),  # a journal that does not say
        (WALL, ClockMark(), WALL + 60, False, 60),
    ],
)
def test_downtime_counts_only_on_the_same_clock(time, mark, reading, simulated, seconds):
    assert downtime(time, mark, reading, simulated) == seconds
