"""What the other robots make of the floor around one robot: where it may pass, and stand."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.robot.driving import way
from done_cpta_ros.robot.driving.guard import GAP
from done_cpta_ros.robot.driving.intent import Intent, Rank
from done_cpta_ros.robot.driving.way import Points

# Metres between the edges of two robots. Each is wider than the one before, so that a way which
# has been planned passes the guard, and a robot which has made way is not asked to again.
_PASSING = GAP + 0.06
_IN_THE_WAY = GAP + 0.1
_STANDING = GAP + 0.22
_AT_EASE = GAP + 0.35
_RELUCTANCE = 12.0  # extra cost of a metre, for each metre that it comes too near


def in_the_way_of(here: Point, radius: float, rank: Rank, peers: Sequence[Intent]) -> list[Intent]:
    """The robots with the right of way whose claims this one stands in."""
    # A borrowed rank lapses with its lender, or robots would go on making way for each other.
    lenders = {peer.rank.since for peer in peers if not peer.rank.distance}
    return [
        peer
        for peer in peers
        if _binds(peer, rank) and peer.rank.since in lenders
        if way.distance(here, peer.claim) - radius - peer.radius < _IN_THE_WAY
    ]


class Crowd:
    """A robot goes round those above it and their claims. Those below it will make way."""

    def __init__(self, here: Point, radius: float, rank: Rank, peers: Sequence[Intent]) -> None:
        self.here = here
        self._radius = radius
        self._rank = rank
        self._peers = peers

    def judge(self, points: Points) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
        """The extra cost of a metre at each point (inf to forbid it), and whether one may stay."""
        cost = np.zeros(points.shape)
        may_stay = np.ones(points.shape, np.bool_)
        for peer in self._peers:
            both = self._radius + peer.radius
            gap = np.abs(points - complex(*peer.pose.point)) - both
            cost += _RELUCTANCE * np.maximum(_AT_EASE - gap, 0)
            if peer.fixed or peer.rank < self._rank or math.isinf(self._rank.since):
                # A robot that is too near already may still move away.
                least = min(_PASSING, math.dist(self.here, peer.pose.point) - both - 1e-6)
                cost[gap < least] = np.inf
                may_stay &= gap >= _PASSING
            if _binds(peer, self._rank):
                gap = way.distances(points, peer.claim) - both
                cost += _RELUCTANCE * np.maximum(_STANDING - gap, 0)
                may_stay &= gap >= _STANDING
                if way.distance(self.here, peer.claim) - both >= _IN_THE_WAY:
                    cost[gap < _IN_THE_WAY] = np.inf
        return cost, may_stay


def _binds(peer: Intent, rank: Rank) -> bool:
    return len(peer.claim) > 1 and peer.rank < rank and math.isfinite(peer.rank.since)
