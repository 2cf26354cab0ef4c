"""What the other robots make of the floor around one robot: where it may pass, and stand."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.robot.driving import way
from done_cpta_ros.robot.driving.costs import IN_THE_WAY, PASSING, Scene
from done_cpta_ros.robot.driving.intent import Intent, Rank
from done_cpta_ros.robot.driving.walls import Walls


def in_the_way_of(here: Point, radius: float, rank: Rank, peers: Sequence[Intent]) -> list[Intent]:
    """The robots with the right of way whose claims this one stands in."""
    return [peer for peer in peers if _binds(peer, rank) and _in_claim(here, radius, peer)]


def scene_of(here: Point, walls: Walls, cell: float, rank: Rank, peers: Sequence[Intent]) -> Scene:
    """A robot goes round those above it and their claims. Those below it will make way."""
    bodies: list[float] = []
    sides: list[float] = []
    for peer in peers:
        there, both = peer.pose[:2], walls.radius + peer.radius
        if peer.fixed or peer.rank < rank or math.isinf(rank.since):
            # A robot that is too near already may still move away.
            bodies += *there, both, min(PASSING, math.dist(here, there) - both - 1e-6), PASSING
        else:
            bodies += *there, both, -math.inf, -math.inf
        if _binds(peer, rank):
            least = -math.inf if _in_claim(here, walls.radius, peer) else IN_THE_WAY
            for (x, y), (to_x, to_y) in itertools.pairwise(peer.claim):
                sides += x, y, to_x - x, to_y - y, both, least, 0.0
            sides[-1] = 1.0
    return Scene(
        float(here[0]),
        float(here[1]),
        cell,
        np.array(bodies, np.float64).reshape(-1, 5),
        np.array(sides, np.float64).reshape(-1, 7),
        walls.room,
        walls.frame,
    )


def _binds(peer: Intent, rank: Rank) -> bool:
    return len(peer.claim) > 1 and peer.rank < rank and math.isfinite(peer.rank.since)


def _in_claim(here: Point, radius: float, peer: Intent) -> bool:
    return way.distance(here, peer.claim) - radius - peer.radius < IN_THE_WAY
