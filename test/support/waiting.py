"""Waiting for a condition, for tests with or without ROS."""

import time

TIMEOUT = 60.0  # only a failing test waits this long; a busy machine may need much of it


def wait_until(condition, timeout=TIMEOUT, what=None):
    """Return the first true value of `condition()`, or fail the test."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"waited {timeout:g} s in vain for {what or condition}")
        time.sleep(0.02)
    return value
