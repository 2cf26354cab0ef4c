"""Park and Miller's generator: its state is part of the search, so a seed repeats anywhere."""

from __future__ import annotations

from done_cpta_ros.planning.refine.tables import Row
from done_cpta_ros.planning.steps import step

MODULUS = 2**31 - 1
MULTIPLIER = 48271


@step
def uniform(state: Row) -> float:
    """A number strictly between 0 and 1."""
    product = state.random * MULTIPLIER
    folded = (product & MODULUS) + (product >> 31)
    state.random = folded - MODULUS if folded >= MODULUS else folded
    return float(state.random * (1.0 / MODULUS))


@step
def below(state: Row, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return int(uniform(state) * limit)
