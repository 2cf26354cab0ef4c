"""A robot's battery."""

from __future__ import annotations

from dataclasses import dataclass

from done_cpta_ros.model.checks import check_above_zero, check_amounts, refusal


@dataclass(frozen=True, slots=True)
class Battery:
    """A battery that drains with the distance driven."""

    range: float  # metres on a full charge
    charge_time: float  # seconds from empty to full
    level: float = 1.0

    def __post_init__(self) -> None:
        check_above_zero(self, "range")
        check_amounts(self, "charge_time")
        if not 0 <= self.level <= 1:
            raise refusal(self, "level", "from 0 to 1")
