"""Draws simulated shifts side by side."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from done_cpta_ros.sim.shift import Shift
from done_cpta_ros.studies.figures import literal, save


def plot_shifts(path: Path, title: str, shifts: Mapping[str, Shift]) -> None:
    """Deliveries and backlog over time, and how the waits are spread; a line for each policy."""
    figure = Figure(figsize=(13, 4), layout="constrained")
    figure.suptitle(literal(title))
    delivered, backlog, waits = figure.subplots(1, 3)
    for policy, shift in shifts.items():
        times = np.array([0.0, *shift.delivered_at]) / 3600
        delivered.step(times, np.arange(len(times)), where="post", label=policy)
        backlog.plot(np.linspace(0, shift.seconds / 3600, len(shift.backlog)), shift.backlog, lw=1)
        ranked = np.sort(shift.waits + shift.open_waits)
        waits.step(ranked, 100 * np.arange(1, len(ranked) + 1) / max(len(ranked), 1), where="post")
    delivered.set(xlabel="hours", ylabel="orders delivered")
    backlog.set(xlabel="hours", ylabel="open orders")
    waits.set(xlabel="wait (s)", ylabel="orders that waited no longer (%)")
    if any(shift.waits for shift in shifts.values()):
        waits.set_xscale("log")
        waits.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        waits.xaxis.set_major_formatter("{x:g}")
        waits.xaxis.set_minor_formatter(NullFormatter())
    for axes in (delivered, backlog, waits):
        axes.grid(alpha=0.3)
        axes.set_ylim(bottom=0)
    delivered.legend()
    save(figure, path)
