"""The parts that a set of links falls into."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csgraph, csr_matrix

from done_cpta_ros.floor.lanes.network import Link
from done_cpta_ros.floor.travel import Point


def components(links: Sequence[Link], connection: str = "strong") -> dict[Point, int]:
    """The same number for nodes that can be reached from each other."""
    ends = (point for link in links for point in (link.start, link.end))
    numbers = {point: number for number, point in enumerate(dict.fromkeys(ends))}
    if not links:
        return {}
    pairs = [numbers[link.start] for link in links], [numbers[link.end] for link in links]
    matrix = csr_matrix((np.ones(len(links)), pairs), shape=(len(numbers),) * 2)
    labels = csgraph.connected_components(matrix, connection=connection)[1]
    return dict(zip(numbers, labels.tolist(), strict=True))


def round_trips(links: list[Link], anchors: Sequence[Point], pitch: float) -> list[Link]:
    """For each anchor, the largest set of round trips that passes near it, or else the nearest."""
    labels = components(links)
    links = [link for link in links if labels[link.start] == labels[link.end]]
    if not links:
        return []
    starts = np.array([link.start for link in links])
    owners = np.array([labels[link.start] for link in links])
    sizes = np.bincount(owners)[owners]
    kept = set()
    for anchor in anchors:
        metres = np.hypot(*(starts - anchor).T)
        kept.add(int(owners[(sizes * (metres <= metres.min() + 2 * pitch)).argmax()]))
    return [link for link in links if labels[link.start] in kept]
