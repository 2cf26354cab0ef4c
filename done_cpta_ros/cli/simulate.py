"""`done-cpta simulate`: a whole shift on a virtual clock."""

from __future__ import annotations

import argparse
import dataclasses
import json
import math
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from done_cpta_ros.errors import InputError

if TYPE_CHECKING:
    from done_cpta_ros.dispatch.settings import Settings
    from done_cpta_ros.model.site import Site
    from done_cpta_ros.sim.shift import Shift

_POLICIES = ("nearest", "done-cpta", "refined")
_RATE_A_ROBOT = 40.0  # orders an hour
_MOST_HOURS, _MOST_RATE = 24 * 31, 1_000_000

_ROWS = {
    "delivered": ("Orders delivered", "d"),
    "open": ("Still open", "d"),
    "rejected": ("Rejected", "d"),
    "failed": ("Failed", "d"),
    "late": ("Late", "d"),
    "orders_per_hour": ("Orders an hour", ".0f"),
    "mean_wait": ("Mean wait (s)", ".0f"),
    "p95_wait": ("p95 wait (s)", ".0f"),
    "worst_wait": ("Worst wait (s)", ".0f"),
    "travel_per_pick": ("Travel per pick (m)", ".1f"),
    "utilisation": ("Utilisation", ".0%"),
    "dock_wait": ("Queueing at docks (s)", ".0f"),
    "seconds": ("Simulated in (s)", ".1f"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("site", help="the site file")
    add("--hours", type=float, default=1.0, help="length of the shift (default: 1)")
    add("--rate", type=float, help=f"orders an hour (default: {_RATE_A_ROBOT:g} for each robot)")
    add(
        "--policy",
        choices=(*_POLICIES, "all"),
        default="refined",
        help="nearest idle robot with one order at a time, plain DoNe-CPTA, the allocator's "
        "default, or all three on the same orders (default: refined)",
    )
    add("--seed", type=int, default=0, help="of the orders, the failures and the refinement")
    add("--iterations", type=int, default=300, help="most moves in one refinement (default: 300)")
    for flag, what in (
        ("--priority-share", "orders that have a priority"),
        ("--due-share", "orders that have a due time"),
        ("--station-share", "orders that name their station"),
        ("--failure-rate", "picks and deliveries that fail"),
    ):
        add(flag, type=float, default=0.0, metavar="SHARE", help=f"share of {what} (default: 0)")
    add("--due-in", type=float, default=300.0, metavar="SECONDS", help="that time (default: 300)")
    add(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of the allocator, such as max_wait=300; may be repeated",
    )
    add("--json", action="store_true", help="print the figures as JSON")
    add("--plot", type=Path, metavar="FILE", help="draw the shift, as .png, .svg or .pdf")


def run(args: argparse.Namespace) -> int:
    from done_cpta_ros.formats.site import load_site
    from done_cpta_ros.sim.summary import summarise

    if args.plot:
        from done_cpta_ros.studies.figures import check_picture_name

        check_picture_name(args.plot)
    site = load_site(args.site)
    if not site.robots:
        raise InputError(f"{args.site}: the site lists no robots to simulate")
    if args.rate is None:
        args.rate = _RATE_A_ROBOT * len(site.robots)
    _check_ranges(args)
    settings = _settings(args.set)

    shifts, figures = {}, {}
    for policy in _POLICIES if args.policy == "all" else (args.policy,):
        shifts[policy], seconds = _simulate(site, settings, policy, args)
        figures[policy] = {**dataclasses.asdict(summarise(shifts[policy])), "seconds": seconds}
    load = f"{len(site.robots)} robots, {args.rate:g} orders an hour"
    title = f"{site.name}: {load}, {args.hours:g} h"
    if args.json:
        given = {"site": site.name, "hours": args.hours, "rate": args.rate, "seed": args.seed}
        print(json.dumps({**given, "policies": figures}))
    else:
        print(title, *_table(figures), sep="\n")
    if args.plot:
        from done_cpta_ros.studies.shift_plot import plot_shifts

        plot_shifts(args.plot, title, shifts)
    return 0


def _check_ranges(args: argparse.Namespace) -> None:
    for name, most in (("hours", _MOST_HOURS), ("rate", _MOST_RATE), ("due_in", 86400)):
        if not 0 < getattr(args, name) <= most:
            raise InputError(f"{_given(args, name)}; it must be above 0 and at most {most}")
    for name in ("priority_share", "due_share", "station_share", "failure_rate"):
        if not 0 <= getattr(args, name) <= 1:
            raise InputError(f"{_given(args, name)}; it must be from 0 to 1")
    if args.iterations < 0:
        raise InputError(f"{_given(args, 'iterations')}; it must be zero or more")


def _given(args: argparse.Namespace, name: str) -> str:
    return f"--{name.replace('_', '-')} is {getattr(args, name):g}"


def _settings(assignments: list[str]) -> Settings:
    from done_cpta_ros.dispatch.settings import Settings

    kinds: dict[str, Any] = {
        field.name: type(field.default) for field in dataclasses.fields(Settings)
    }
    values: dict[str, Any] = {}
    for assignment in assignments:
        name, _, text = assignment.partition("=")
        if name not in kinds:
            raise InputError(f"--set {assignment!r}: the parameters are {', '.join(kinds)}")
        try:
            values[name] = kinds[name](text)
        except ValueError:
            wanted = "a whole number" if kinds[name] is int else "a number"
            raise InputError(f"--set {assignment!r}: {name} takes {wanted}") from None
    return Settings(**values)


def _simulate(
    site: Site, settings: Settings, policy: str, args: argparse.Namespace
) -> tuple[Shift, float]:
    """The shift, and the wall seconds that it took without compilation."""
    from rich.console import Console
    from rich.progress import Progress

    from done_cpta_ros.dispatch.replanning import warm_up
    from done_cpta_ros.sim.fleet import Fleet
    from done_cpta_ros.sim.orders import OrderMix, OrderStream
    from done_cpta_ros.sim.policies import make_policy, settings_for
    from done_cpta_ros.sim.shift import run_shift

    settings = settings_for(policy, settings)
    warm_up(site, settings, lambda message: print(message, file=sys.stderr))
    mix = OrderMix(args.station_share, args.priority_share, args.due_share, args.due_in)
    seconds, started = math.ceil(args.hours * 3600), time.perf_counter()
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(policy, total=seconds)
        shift = run_shift(
            site,
            make_policy(policy, settings, args.seed, args.iterations),
            OrderStream(site, args.seed, mix),
            seconds=seconds,
            orders_per_hour=args.rate,
            settings=settings,
            fleet=Fleet(site, args.seed, args.failure_rate),
            progress=lambda now: bar.update(task, completed=now),
        )
    return shift, time.perf_counter() - started


def _table(figures: dict[str, dict[str, Any]]) -> list[str]:
    lines = [" " * 22 + "".join(f"{policy:>11}" for policy in figures)]
    for key, (label, form) in _ROWS.items():
        cells = ("-" if own[key] is None else format(own[key], form) for own in figures.values())
        lines.append(f"{label:22}" + "".join(f"{cell:>11}" for cell in cells))
    return lines
