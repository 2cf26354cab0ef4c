"""`done-cpta bench`: compares algorithms over a folder of instances, and checks every plan."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from done_cpta_ros.cli.plan import add_planning_arguments, announce
from done_cpta_ros.errors import InputError
from done_cpta_ros.planning.plan import ALGORITHMS

if TYPE_CHECKING:
    from done_cpta_ros.studies.bench_report import Run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", type=Path, nargs="+", metavar="FOLDER", help="folders to search, or .vrp files")
    add(
        "--algorithm",
        action="append",
        choices=ALGORITHMS,
        help="repeat it for several; the last is the baseline (default: all)",
    )
    add_planning_arguments(parser)
    add("--out", type=Path, default=Path("bench"), metavar="FOLDER", help="default: %(default)s")


def run(args: argparse.Namespace) -> int:
    from rich.console import Console
    from rich.progress import track

    from done_cpta_ros.formats.output import writing
    from done_cpta_ros.planning.solve import check_options, warm_up
    from done_cpta_ros.studies.bench_report import FILES, summarise, summary_text, write_report

    files = _instances(args.paths)
    algorithms = list(dict.fromkeys(args.algorithm or ALGORITHMS))
    check_options(algorithms[0], args.refine, args.objective)
    with writing(args.out / FILES[0]) as results:  # find out now, not after an hour
        results.touch()
    for algorithm in algorithms:
        warm_up(announce, algorithm)

    runs: list[Run] = []
    skipped = 0
    try:
        for path in track(files, "Planning", console=Console(stderr=True), auto_refresh=False):
            try:
                runs += list(_runs(path, algorithms, args))
            except InputError as error:
                announce(f"done-cpta: {error}")
                skipped += 1
    finally:  # Ctrl-C keeps what is done
        if runs:
            write_report(args.out, runs)
            print(summary_text(summarise(runs)))
            announce(f"Wrote {', '.join(FILES)} to {args.out}")
    return 1 if any(run.faults for run in runs) else 2 if skipped else 0


def _instances(paths: list[Path]) -> list[Path]:
    files = []
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: there is no such folder or file")
        found = sorted(path.rglob("*.[vV][rR][pP]")) if path.is_dir() else [path]
        if not found:
            raise InputError(f"{path}: the folder holds no .vrp file")
        files += found
    return list(dict.fromkeys(files))


def _runs(path: Path, algorithms: list[str], args: argparse.Namespace) -> Iterator[Run]:
    from done_cpta_ros.formats.vrp import read_instance
    from done_cpta_ros.planning.check import check_plan
    from done_cpta_ros.planning.solve import solve
    from done_cpta_ros.studies.bench_report import Run, family_of

    problem = read_instance(path, args.robots)
    entrants = [(f"{algorithms[0]}+refine", algorithms[0], args.refine)] if args.refine else []
    for label, algorithm, refine in (*entrants, *((name, name, 0.0) for name in algorithms)):
        try:
            plan = solve(
                problem, algorithm, refine=refine, objective=args.objective, seed=args.seed
            )
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        if faults := check_plan(problem, plan):
            announce(f"done-cpta: {path}: the plan of {label} is wrong: {faults[0]}")
        yield Run(
            str(path),
            family_of(path),
            label,
            len(problem.picks),
            len(problem.robots),
            plan.cost,
            plan.makespan,
            plan.robots_used,
            plan.station_visits,
            len(plan.unassigned),
            plan.seconds,
            len(faults),
        )
