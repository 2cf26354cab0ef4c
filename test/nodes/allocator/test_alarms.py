"""Alarms that come from the allocator's process and not from its books."""

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from support.robots import latest_state, start_allocator, write_site


def test_an_uncompiled_planner_is_a_standing_alarm_that_is_logged_once(ros, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    allocator = start_allocator(ros, write_site(tmp_path))
    (alarm,) = latest_state(ros)().alarms
    assert "planning runs uncompiled" in alarm and "unset it and restart" in alarm
    assert allocator.interrupt() == 0 and allocator.log.count(alarm) == 1
