"""The compiled search and the one for robots without Numba must find the same ways."""

import importlib.util
import math
import random

import numpy as np
import pytest

from done_cpta_ros import jit
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.robot.driving import costs, detour, flood
from done_cpta_ros.robot.driving.crowd import scene_of
from done_cpta_ros.robot.driving.intent import Intent, Rank
from done_cpta_ros.robot.driving.walls import Walls
from support.traffic import site_with

HERE, CELL = (5.0, 5.0), 0.13


@pytest.fixture(scope="module")
def walls():
    return Walls(site_with(10, 10, [(2, 6, 8, 7), (6, 1, 7, 4)], (1, 1), [HERE]), "r1")


@pytest.fixture(scope="module")
def uncompiled():
    spec = importlib.util.spec_from_file_location("uncompiled", costs.__file__)
    module = importlib.util.module_from_spec(spec)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jit, "COMPILED", False)
        spec.loader.exec_module(module)
    return module


def crowded(walls, rng):
    def point():
        return rng.uniform(1, 9), rng.uniform(1, 9)

    peers = []
    for index in range(5):
        there, rank = point(), Rank(rng.uniform(0, 2), 0, f"other{index}")
        peers.append(Intent(rank, Pose(*there), 0.4, 0.0, index == 0, (there, point(), point())))
    return scene_of(HERE, walls, CELL, Rank(1.0, 0, "r1"), peers), point()


@pytest.mark.parametrize("seed", range(25))
def test_both_searches_find_equally_good_ways(walls, uncompiled, seed):
    scene, (x, y) = crowded(walls, random.Random(seed))
    xs, ys = HERE[0] + CELL * flood.COLUMNS, HERE[1] + CELL * flood.ROWS
    cost, may_stay = uncompiled.judge(scene, xs, ys, True)
    in_turn = costs.judge(scene, xs, ys, True)
    assert np.allclose(cost, in_turn[0]) and (may_stay == in_turn[1]).all()

    def best(search):
        efforts, _ = search(scene, x, y, 12.0, False)
        entry = detour._entry(efforts, (y - HERE[1]) / CELL, (x - HERE[0]) / CELL)
        merits = search(scene, x, y, math.inf, True)[0] + flood.PULL * np.hypot(xs - x, ys - y)
        return efforts[entry], merits[may_stay].min(initial=math.inf)

    assert best(flood.flood) == pytest.approx(best(flood._flood_all))
