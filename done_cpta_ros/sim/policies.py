"""The policies that a simulated shift can compare."""

from __future__ import annotations

import dataclasses
import itertools

from done_cpta_ros.dispatch.replanning import Policy, make_plan
from done_cpta_ros.dispatch.settings import Settings
from done_cpta_ros.dispatch.snapshot import Snapshot
from done_cpta_ros.planning.plan import Plan
from done_cpta_ros.sim.baseline import nearest_idle_robot

_MOVES_A_PICK = 20  # more find nothing new, and a quiet shift has few picks in each plan


def settings_for(name: str, settings: Settings) -> Settings:
    """Only the policy `refined` refines."""
    return settings if name == "refined" else dataclasses.replace(settings, refine_seconds=0.0)


def make_policy(name: str, settings: Settings, seed: int, iterations: int) -> Policy:
    """`settings` come from `settings_for`. Refinement counts moves, so that a shift repeats."""
    if name == "nearest":
        return nearest_idle_robot
    seeds = itertools.count(seed)

    def policy(state: Snapshot) -> Plan:
        moves = min(iterations, _MOVES_A_PICK * len(state.problem.picks))
        return make_plan(state, settings, next(seeds), moves)

    return policy
