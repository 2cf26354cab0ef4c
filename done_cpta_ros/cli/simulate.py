"""`done-cpta simulate`: a whole shift on a virtual clock."""

from __future__ import annotations

import argparse
import itertools
import json
import math
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

from done_cpta_ros.cli import simulate_flags as flags
from done_cpta_ros.cli.order_files import order_format
from done_cpta_ros.errors import InputError

if TYPE_CHECKING:
    from done_cpta_ros.dispatch.settings import Settings
    from done_cpta_ros.model.orders import OrderRequest
    from done_cpta_ros.model.site import Site
    from done_cpta_ros.sim.shift import Shift

add_arguments = flags.add_arguments


def run(args: argparse.Namespace) -> int:
    from done_cpta_ros.formats.site import load_site
    from done_cpta_ros.sim.resize import with_robots

    site = load_site(args.site)
    if not site.robots:
        raise InputError(f"{args.site}: the site lists no robots to simulate")
    flags.complete(args, site)
    settings, replayed = flags.settings(args.set), _replayed(args, site)
    sites = {
        size: with_robots(site, size) for size in flags.sizes(args.fleet) or [len(site.robots)]
    }
    policies = flags.POLICIES if args.policy == "all" else (args.policy,)
    flags.check_outputs(args, len(sites) * len(policies))

    shifts: dict[int, dict[str, Shift]] = {size: {} for size in sites}
    for size, policy in itertools.product(sites, policies):
        orders = replayed if args.orders else _made_up(args, site)
        shifts[size][policy] = _simulate(sites[size], settings, policy, orders, args)
    _report(args, site, len(replayed), shifts)
    return int(any(shift.stuck for own in shifts.values() for shift in own.values()))


def _replayed(args: argparse.Namespace, site: Site) -> list[tuple[float, OrderRequest]]:
    from done_cpta_ros.formats.orders import read_timed_orders

    form = order_format(args, args.orders)
    orders = read_timed_orders(args.orders, site, form) if args.orders else []
    if orders and args.hours is None and orders[-1][0] > flags.MOST_HOURS * 3600:
        raise InputError(
            f"{args.orders}: order {orders[-1][1].id!r} comes at {orders[-1][0]:.0f} s, after the "
            f"longest shift of {flags.MOST_HOURS} h; `at` counts seconds from the shift's start"
        )
    return orders


def _made_up(args: argparse.Namespace, site: Site) -> Iterable[tuple[float, OrderRequest]]:
    from done_cpta_ros.sim.orders import OrderMix, OrderStream

    mix = OrderMix(args.station_share, args.priority_share, args.due_share, args.due_in)
    return OrderStream(site, args.seed, mix).arrivals(args.rate / 3600)


def _simulate(
    site: Site,
    settings: Settings,
    policy: str,
    orders: Iterable[tuple[float, OrderRequest]],
    args: argparse.Namespace,
) -> Shift:
    from rich.console import Console
    from rich.progress import Progress

    from done_cpta_ros.dispatch.replanning import warm_up
    from done_cpta_ros.sim.bodies import Bodies
    from done_cpta_ros.sim.fleet import Fleet
    from done_cpta_ros.sim.outcomes import Outcomes, write_outcomes
    from done_cpta_ros.sim.policies import make_policy, settings_for
    from done_cpta_ros.sim.shift import run_shift
    from done_cpta_ros.sim.trace import tracing

    settings = settings_for(policy, settings)
    warm_up(site, settings, lambda message: print(message, file=sys.stderr))
    fleet = (Bodies if args.motion == "bodies" else Fleet)(site, args.seed, args.failure_rate)
    seconds = math.ceil(args.hours * 3600) if args.hours else math.inf
    console = Console(stderr=True)
    bar = Progress(console=console, transient=True, disable=not console.is_terminal)
    total = len(orders) if isinstance(orders, list) else seconds
    task = bar.add_task(f"{policy}, {len(site.robots)} robots", total=total)

    def watch(outcomes: Outcomes) -> None:
        ended = len(outcomes.all) - len(outcomes.open)
        bar.update(task, completed=ended if args.orders else fleet.now)
        if trace:
            trace.record(fleet)

    plan = make_policy(policy, settings, args.seed, args.iterations)
    with bar, tracing(args.trace) as trace:
        shift = run_shift(
            site, plan, orders, seconds=seconds, settings=settings, fleet=fleet, watch=watch
        )
    if args.outcomes:
        write_outcomes(args.outcomes, shift.outcomes)
    return shift


def _report(
    args: argparse.Namespace, site: Site, replayed: int, shifts: dict[int, dict[str, Shift]]
) -> None:
    from done_cpta_ros.sim import report

    comparison = report.Comparison(shifts, by_size=args.fleet is not None)
    load = (
        f"{replayed} orders of {args.orders.name}"
        if args.orders
        else f"{args.rate:g} orders an hour"
    )
    hours = f", {args.hours:g} h" if args.hours else ""
    title = f"{site.name}: {', '.join(map(str, shifts))} robots, {load}{hours}, as {args.motion}"
    if args.json:
        given = {name: getattr(args, name) for name in ("hours", "rate", "seed", "motion")}
        given["leaves_out"] = " ".join(report.LEFT_OUT[args.motion])
        print(json.dumps({"site": site.name, **given, **comparison.as_json()}))
    else:
        print(title, *comparison.table(), *report.LEFT_OUT[args.motion], sep="\n")
    for warning in comparison.warnings(replayed):
        print(f"done-cpta: {warning}", file=sys.stderr)
    if args.plot:
        from done_cpta_ros.studies.shift_plot import plot_fleets, plot_shifts

        if args.fleet:
            plot_fleets(args.plot, title, comparison.summaries)
        else:
            plot_shifts(args.plot, title, shifts[len(site.robots)])
