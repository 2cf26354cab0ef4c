"""`done-cpta plan`: one plan from files, without ROS."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from done_cpta_ros import progress
from done_cpta_ros.cli.order_files import add_format_arguments, order_format
from done_cpta_ros.errors import InputError
from done_cpta_ros.planning.plan import ALGORITHMS, OBJECTIVES

if TYPE_CHECKING:
    from done_cpta_ros.floor.occupancy import OccupancyMap
    from done_cpta_ros.planning.problem import Problem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a .vrp instance, or a site file with --orders")
    add("--orders", type=Path, metavar="FILE", help="the orders to serve on the site (.csv, .xlsx)")
    add("--algorithm", choices=ALGORITHMS, default=ALGORITHMS[0], help="default: %(default)s")
    add_planning_arguments(parser)
    add("--iterations", type=int, metavar="N", help="refine for N steps instead: repeatable")
    add("--json", action="store_true", help="print the plan as one JSON object")
    add("--plot", type=Path, metavar="FILE", help="draw routes and timelines (.png, .svg, .pdf)")
    add_format_arguments(parser)


def add_planning_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags that `bench` has too."""
    add = parser.add_argument
    add("--robots", type=int, metavar="N", help="fleet size for a CVRPLIB file (default: its own)")
    add("--refine", type=float, default=0.0, metavar="SECONDS", help="time to improve a plan")
    add("--objective", choices=OBJECTIVES, default=OBJECTIVES[0], help="what refinement lowers")
    add("--seed", type=int, default=0, help="seed of the refinement (default: %(default)s)")


def announce(message: str) -> None:
    """Tell the user, and keep standard output for the result."""
    print(message, file=sys.stderr, flush=True)


def run(args: argparse.Namespace) -> int:
    if args.plot:
        from done_cpta_ros.studies.figures import check_picture_name

        check_picture_name(args.plot)
    problem, floor = _read(args)

    from done_cpta_ros.formats.plan_report import plan_json, plan_text
    from done_cpta_ros.jit import announcing
    from done_cpta_ros.planning.solve import solve

    if args.objective != OBJECTIVES[0] and not args.refine and args.iterations is None:
        announce("--objective has no effect without --refine or --iterations.")
    with announcing(announce), progress.showing(announce):
        plan = solve(
            problem,
            args.algorithm,
            refine=args.refine,
            objective=args.objective,
            seed=args.seed,
            iterations=args.iterations,
        )
    print((plan_json if args.json else plan_text)(problem, plan), flush=True)
    if args.plot:
        from done_cpta_ros.studies.plan_plot import plot_plan

        plot_plan(args.plot, problem, plan, args.file.stem, floor)
    return 0


def _read(args: argparse.Namespace) -> tuple[Problem, OccupancyMap | None]:
    form = order_format(args, args.orders)
    if args.orders is None:
        from done_cpta_ros.formats.vrp import read_instance

        if args.file.suffix.lower() in (".yaml", ".yml"):
            raise InputError(f"{args.file}: a site file needs its orders: add --orders FILE.csv")
        return read_instance(args.file, args.robots), None

    from done_cpta_ros.formats.orders import read_export
    from done_cpta_ros.formats.site import load_site
    from done_cpta_ros.planning.site_problem import site_problem

    if args.file.suffix.lower() == ".vrp":
        raise InputError(f"{args.file}: an instance holds its own picks; --orders goes with a site")
    if args.robots is not None:
        raise InputError(f"{args.file}: a site lists its own robots; --robots is for CVRPLIB files")
    site = load_site(args.file)
    if not site.robots:
        raise InputError(f"{args.file}: the site lists no robots, and a plan needs at least one")
    return site_problem(site, read_export(args.orders, site, form)), site.floor
