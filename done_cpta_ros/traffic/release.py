"""Releasing moves: enough to drive at full speed, and only onto floor that is clear."""

from __future__ import annotations

import math

from done_cpta_ros.traffic.barriers import Barriers
from done_cpta_ros.traffic.ledger import Ledger
from done_cpta_ros.traffic.tracks import Step, Track

_LATENCY = 0.55  # seconds for a report, the release that it brings, and the robot's reaction


def release(ledger: Ledger, barriers: Barriers, track: Track, now: int) -> None:
    """More would hold floor that others could use, and leave less for a search to change."""
    motion = track.body.motion
    wanted = motion.speed * (motion.ramp / 2 + _LATENCY)
    track.waiting_for = ""
    while track.released < len(track.steps) and not track.stuck:
        held, step = track.held, track.steps[track.released]
        if (goal := held[-1].goal) and goal.id in track.allowed:
            return  # a stop may fail, or take any time
        if sum(math.dist(one.origin, one.point) for one in held[2:]) >= wanted and track.released:
            return
        if blocker := _blocker(ledger, barriers, step):
            track.waiting_for = blocker
            return
        if step.goal and step.goal.id not in track.allowed:
            step.goal = None
            track.version += 1
        if not track.released:
            track.since = now
        step.released, step.after = True, []
        track.released += 1


def _blocker(ledger: Ledger, barriers: Barriers, step: Step) -> str:
    for other in step.after:
        if not other.gone:
            return other.track.name
    # The order is enough among plans. This is for robots that were put down in the way of one.
    for other in ledger.conflicts(step):
        if other.released:
            return other.track.name
    move = step.origin, step.point, step.track.reach
    return barriers.lasting(*move, step.track.name) or barriers.passing(*move)
