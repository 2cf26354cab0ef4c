"""The figures of shifts as a table, with what a reader must know to trust them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from done_cpta_ros.dispatch.records import FAILED
from done_cpta_ros.dispatch.reports.order_status import REJECTED
from done_cpta_ros.sim.shift import Shift
from done_cpta_ros.sim.summary import summarise

_ROWS = {
    "delivered": ("Orders delivered", "d"),
    "open": ("Still open", "d"),
    "rejected": ("Rejected", "d"),
    "failed": ("Failed", "d"),
    "late": ("Late", "d"),
    "orders_per_hour": ("Orders an hour", ".0f"),
    "makespan": ("Last delivery (s)", ".0f"),
    "mean_wait": ("Mean wait (s)", ".0f"),
    "p95_wait": ("p95 wait (s)", ".0f"),
    "worst_wait": ("Worst wait (s)", ".0f"),
    "travel_per_pick": ("Travel per pick (m)", ".1f"),
    "utilisation": ("Utilisation", ".0%"),
    "dock_wait": ("Queueing at docks (s)", ".0f"),
    "traffic_wait": ("Lost to traffic (s)", ".0f"),
    "traffic_share": ("  of the time at work", ".0%"),
    "contacts": ("Contacts", "d"),
    "seconds": ("Simulated in (s)", ".1f"),
}

LEFT_OUT = {
    "points": (
        "Points leave out acceleration and turning. Without lanes they pass through each other.",
        "Robots with bodies have taken up to 3 times as long. Size a fleet with --motion bodies.",
    ),
    "bodies": ("Bodies leave out people, obstacles that are not on the map, and errors of pose.",),
}


class Comparison:
    """Shifts by the size of their fleet, and then by their policy."""

    def __init__(self, shifts: Mapping[int, Mapping[str, Shift]], by_size: bool) -> None:
        self._shifts = shifts
        self._by_size = by_size
        self.summaries = {
            size: {policy: summarise(shift) for policy, shift in own.items()}
            for size, own in shifts.items()
        }

    def as_json(self) -> dict[str, Any]:
        fleets = [
            {"robots": size, "policies": {policy: asdict(one) for policy, one in own.items()}}
            for size, own in self.summaries.items()
        ]
        return {"fleets": fleets} if self._by_size else fleets[0]

    def table(self) -> list[str]:
        columns = [
            {"policy": policy, "robots": size, **asdict(summary)}
            for size, own in self.summaries.items()
            for policy, summary in own.items()
        ]
        rows = {
            "policy": ("", ""),
            **({"robots": ("Robots", "d")} if self._by_size else {}),
            **_ROWS,
        }
        return [
            f"{label:22}" + "".join(f"{_cell(column[key], form):>11}" for column in columns)
            for key, (label, form) in rows.items()
        ]

    def warnings(self, replayed: int) -> Iterator[str]:
        """`replayed` is the number of orders in the file, if there is one."""
        for size, own in self._shifts.items():
            for policy, shift in own.items():
                several = len(self._shifts) * len(own) > 1
                which = f"{policy} with {size} robots: " if several else ""
                yield from (which + warning for warning in _warnings(shift, replayed))


def _cell(value: object, form: str) -> str:
    return "-" if value is None else format(value, form)


def _warnings(shift: Shift, replayed: int) -> Iterator[str]:
    if shift.stuck:
        yield f"gave up at {shift.seconds:.0f} s, as the shift cannot end: {shift.stuck}"
    if (unsent := replayed - len(shift.outcomes)) > 0:
        yield f"the shift ended before {unsent} of the file's orders came in"
    for state in (REJECTED, FAILED):
        if first := next((one for one in shift.outcomes if one.state == state), None):
            yield f"the first {state} order is {first.order!r}: {first.reason}"
    if contacts := shift.fleet.hindrance().contacts:
        time, what = contacts[0]
        yield f"the first contact is at {time:.1f} s: {what}"
