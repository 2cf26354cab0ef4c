"""Moves every planned time to what the reports imply. The passing order stays as it is."""

from __future__ import annotations

from operator import attrgetter

from done_cpta_ros.traffic.barriers import Barriers
from done_cpta_ros.traffic.ledger import Ledger
from done_cpta_ros.traffic.tracks import HEADWAY, SOMEDAY, Step, Track

_GRACE = 1000  # milliseconds


def overdue(track: Track, now: int) -> int:
    """How much longer than planned the robot has been at its move or stop."""
    if track.released:
        return now - track.since - track.steps[0].takes
    return now - track.since - track.head.dwell if track.at_stop else 0


def retime(ledger: Ledger, barriers: Barriers, now: int) -> None:
    """What waits on a stuck robot or a barrier comes SOMEDAY, so that searches go round it."""
    before: dict[Track, Step] = {}
    planned: list[Step] = []
    barred: set[Step] = set()
    for track in ledger.tracks.values():
        before[track] = _retime_held(track, now)
        planned += track.steps[track.released :]
        if not track.steps:  # one that was put down may stand where others were to pass
            barred.update(ledger.conflicts(track.head))
    if barriers:
        barred.update(
            step
            for step in planned
            if barriers.lasting(step.origin, step.point, step.track.reach, step.track.name)
        )
    for step in sorted(planned, key=attrgetter("start")):
        last = before[step.track]
        start = SOMEDAY if step in barred else now
        if last.end + last.dwell > start:
            start = last.end + last.dwell
        for other in step.after:
            if other.end + HEADWAY > start:
                start = other.end + HEADWAY
        if len(step.after) > 32:
            step.after = [other for other in step.after if not other.gone]
        step.start = last.leave = start
        step.end = start + step.takes
        before[step.track] = step


def _retime_held(track: Track, now: int) -> Step:
    """A robot that is late is expected to be as late again."""
    late = overdue(track, now)
    ready = SOMEDAY if track.stuck else now + (-late if late < 0 else max(late - _GRACE, 0))
    last = track.head
    if not track.released:
        last.start = last.end = ready - last.dwell
        return last
    last.start = last.end = min(now, ready - track.steps[0].takes)
    start = ready - track.steps[0].takes
    for step in track.steps[: track.released]:
        step.start = last.leave = start
        step.end = start = start + step.takes
        last = step
    return last
