"""What has been learned, in the words of `Learned.msg`."""

from __future__ import annotations

from typing import Any

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.dispatch.learning.times import LEG, UNLOADING


def learned(books: Books) -> dict[str, Any]:
    times = books.times
    robots, stations = (list(books.robots), list(books.site.stations)) if times.learns else ([], [])
    docks = [times.dock(name) for name in stations]
    return {
        "enabled": times.learns,
        "robots": robots,
        "pace": [float(times.line(name).pace) for name in robots],
        "delay": [float(times.line(name).delay) for name in robots],
        "pick_time": [float(times.pick_time(name)) for name in robots],
        "legs": [times.count(LEG, name) for name in robots],
        "stations": stations,
        "unload_time": [float(dock.unload_time) for dock in docks],
        "changeover": [dock.changeover for dock in docks],
        "queueing": [dock.queueing for dock in docks],
        "deliveries": [times.count(UNLOADING, name) for name in stations],
    }
