"""The dispatcher's tuning values. The allocator node offers each as a ROS parameter."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

from done_cpta_ros.errors import InputError
from done_cpta_ros.planning.refine.live import MAX_WAIT, MIN_GAIN, WAIT_WEIGHT


def _tunable(default: float, low: float, high: float, description: str) -> Any:
    return field(default=default, metadata={"range": (low, high), "description": description})


@dataclass(frozen=True)
class Settings:
    """Times are seconds on the dispatcher's clock, except `refine_seconds`."""

    refine_seconds: float = _tunable(
        0.03, 0.0, 10.0, "Wall seconds of refinement in each plan; 0 for plain DoNe-CPTA"
    )
    wait_weight: float = _tunable(
        WAIT_WEIGHT, 0.0, 1000.0, "Seconds of travel that a second's wait is worth to a quiet fleet"
    )
    max_wait: float = _tunable(
        MAX_WAIT, 1.0, 86400.0, "Seconds of waiting past which refinement rushes an order"
    )
    min_gain: float = _tunable(
        MIN_GAIN, 0.0, 1.0, "Share by which a plan must beat the running one to replace it"
    )
    gather_time: float = _tunable(
        0.02, 0.0, 60.0, "Seconds from a new order to its plan, so that a burst makes one plan"
    )
    replan_interval: float = _tunable(
        1.0, 0.0, 600.0, "Least seconds between plans that only finished stops or drift call for"
    )
    drift_tolerance: float = _tunable(
        5.0, 0.1, 3600.0, "Seconds that a robot may be off its forecast before a replan"
    )
    max_plan_picks: int = _tunable(
        2000, 1, 100_000, "Most picks in one plan; the others stay queued, by priority and age"
    )
    release_horizon: float = _tunable(
        3.0, 0.1, 3600.0, "Seconds of work that a robot has released ahead of it"
    )
    robot_timeout: float = _tunable(
        10.0, 0.2, 86400.0, "Seconds of silence after which a robot is offline"
    )
    hold_timeout: float = _tunable(
        5.0, 0.2, 86400.0, "Seconds that a robot may stand still before its unreleased picks move"
    )
    stall_timeout: float = _tunable(
        30.0, 0.2, 86400.0, "Seconds without progress after which a robot is flagged as stalled"
    )
    recall_timeout: float = _tunable(
        600.0,
        0.0,
        86400.0,
        "Stalled seconds before a robot is paused and loses its stops; 0: never",
    )
    call_off_timeout: float = _tunable(
        5.0, 0.0, 600.0, "Seconds to wait for a robot in contact to answer for a called-off stop"
    )
    max_attempts: int = _tunable(3, 1, 100, "Failed tries at a pick before its order fails")
    retry_delay: float = _tunable(2.0, 0.0, 3600.0, "Seconds before a failed stop is tried again")
    battery_low: float = _tunable(0.2, 0.0, 1.0, "Level below which a robot goes to charge")
    battery_resume: float = _tunable(0.8, 0.0, 1.0, "Level at which it comes back to work")
    battery_reserve: float = _tunable(0.05, 0.0, 0.5, "Level that no trip may go below")
    park_after: float = _tunable(3.0, 0.0, 86400.0, "Idle seconds before a robot goes to park")
    max_open_orders: int = _tunable(
        50_000, 1, 1_000_000, "Open orders past which new ones are refused"
    )
    retention_days: float = _tunable(
        7.0, 0.0, 3650.0, "Days that a finished order stays in the journal and keeps its id"
    )
    learn: bool = _tunable(True, 0, 1, "Learn how long legs, picks and deliveries take")

    def __post_init__(self) -> None:
        for setting in fields(self):
            low, high = setting.metadata["range"]
            if not low <= (value := getattr(self, setting.name)) <= high:
                raise InputError(f"{setting.name} is {value}; it must be from {low:g} to {high:g}")
        if self.battery_resume <= self.battery_low:
            raise InputError("battery_resume must be above battery_low")
