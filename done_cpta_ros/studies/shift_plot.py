"""Draws simulated shifts side by side."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter
from numpy.typing import NDArray

from done_cpta_ros.sim.shift import Shift
from done_cpta_ros.sim.summary import Summary
from done_cpta_ros.studies.figures import literal, save


def plot_shifts(path: Path, title: str, shifts: Mapping[str, Shift]) -> None:
    """Deliveries and backlog over time, and how the waits are spread; a line for each policy."""
    figure = _figure(title)
    delivered, backlog, waits = figure.subplots(1, 3)
    for policy, shift in shifts.items():
        hours = np.linspace(0, shift.seconds / 3600, 2000)
        accepted = [one for one in shift.outcomes if one.accepted_at is not None]
        came = _count_by(hours, (one.accepted_at for one in accepted))
        backlog.plot(hours, came - _count_by(hours, (one.finished_at for one in accepted)), lw=1)
        done = _count_by(hours, (one.finished_at for one in shift.delivered))
        delivered.plot(hours, done, label=policy)
        ranked = np.sort(shift.waits)
        waits.step(ranked, 100 * np.arange(1, len(ranked) + 1) / max(len(ranked), 1), where="post")
    delivered.set(xlabel="hours", ylabel="orders delivered")
    backlog.set(xlabel="hours", ylabel="open orders")
    waits.set(xlabel="wait (s)", ylabel="orders that waited no longer (%)")
    if any(shift.delivered for shift in shifts.values()):
        waits.set_xscale("log")
        waits.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        waits.xaxis.set_major_formatter("{x:g}")
        waits.xaxis.set_minor_formatter(NullFormatter())
    _finish(figure, path)


def plot_fleets(path: Path, title: str, fleets: Mapping[int, Mapping[str, Summary]]) -> None:
    """Output, waits and the use of the robots' time, by the size of the fleet and the policy."""
    figure = _figure(title)
    output, waits, shares = figure.subplots(1, 3)
    sizes = sorted(fleets)
    for index, policy in enumerate(fleets[sizes[0]]):
        for axes, key, label, style in (
            (output, "orders_per_hour", policy, "o-"),
            (waits, "mean_wait", "mean", "o-"),
            (waits, "p95_wait", "p95", "s--"),
            (shares, "utilisation", "at work, of all their time", "o-"),
            (shares, "traffic_share", "lost to traffic, of the time at work", "s--"),
        ):
            values = np.array([getattr(fleets[size][policy], key) for size in sizes], float)
            if not np.isnan(values).all():
                named = axes is output or not index
                axes.plot(sizes, values, style, color=f"C{index}", label=label if named else None)
    output.set(xlabel="robots", xticks=sizes, ylabel="orders an hour")
    waits.set(xlabel="robots", xticks=sizes, ylabel="wait (s)")
    shares.set(xlabel="robots", xticks=sizes, ylabel="the robots' time", ylim=(0, 1))
    shares.yaxis.set_major_formatter(PercentFormatter(1.0))
    _finish(figure, path)


def _count_by(hours: NDArray[np.float64], seconds: Iterable[float | None]) -> NDArray[np.intp]:
    """How many of these moments have come by each hour."""
    moments = sorted(second / 3600 for second in seconds if second is not None)
    return np.searchsorted(moments, hours, side="right")


def _figure(title: str) -> Figure:
    figure = Figure(figsize=(13, 4), layout="constrained")
    figure.suptitle(literal(title))
    return figure


def _finish(figure: Figure, path: Path) -> None:
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        axes.set_ylim(0, 1.04 * axes.get_ylim()[1])
        if axes.get_legend_handles_labels()[0]:
            axes.legend()
    save(figure, path)
