"""`done-cpta check`: all that is wrong with a site, before a robot moves."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from done_cpta_ros.cli.plan import announce
from done_cpta_ros.errors import InputError

if TYPE_CHECKING:
    from done_cpta_ros.formats.problems import Problems
    from done_cpta_ros.model.site import Site
    from done_cpta_ros.traffic.traps import Trap


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Exit codes: 0 sound, though there may be warnings; 1 the site loads, but has errors; "
        "2 its files or the arguments cannot be used."
    )
    add = parser.add_argument
    add("site", type=Path, metavar="SITE", help="the site file")
    add("--plot", type=Path, metavar="FILE", help="draw the site and its faults (.png, .svg, .pdf)")
    add(
        "--lanes-out",
        type=Path,
        metavar="FILE.geojson",
        help="write its lanes as a Nav2 route graph",
    )


def run(args: argparse.Namespace) -> int:
    from done_cpta_ros.formats.problems import collecting
    from done_cpta_ros.formats.site import load_site
    from done_cpta_ros.jit import announcing
    from done_cpta_ros.studies.site_check import check_site

    if args.plot:
        from done_cpta_ros.studies.figures import check_picture_name

        check_picture_name(args.plot)
    if args.lanes_out and args.lanes_out.suffix.lower() not in (".geojson", ".json"):
        raise InputError(f"{args.lanes_out}: a route graph's name must end in .geojson or .json")
    site, findings = None, []
    with collecting(keep_going=True) as read, announcing(announce):
        site = load_site(args.site)
        findings = check_site(site)
    _print(args, read, findings)

    if site and args.plot:
        from done_cpta_ros.studies.site_plot import plot_site

        plot_site(args.plot, site, findings)
    if site and args.lanes_out and (site.lanes or not read.errors):
        _write_lanes(args.lanes_out, site, args.site)
    return 2 if read.errors else int(any(finding.error for finding in findings))


def _write_lanes(path: Path, site: Site, site_file: Path) -> None:
    from done_cpta_ros.formats.layouts.read import lane_file
    from done_cpta_ros.formats.layouts.route_graph import route_graph_text
    from done_cpta_ros.formats.output import write_text

    if site.lanes is None:
        raise InputError(f"{site_file}: there are no lanes to write; set lanes: auto, or a file")
    if site.lanes.source and path.resolve() == lane_file(site_file).resolve():
        raise InputError(f"{path}: the site reads its lanes from this file; write to another")
    write_text(path, route_graph_text(site.lanes.graph, site.frame))


def _print(args: argparse.Namespace, read: Problems, findings: list[Trap]) -> None:
    faults, doubts = dict.fromkeys(read.errors), dict.fromkeys(read.warnings)
    for text in faults:
        print(f"done-cpta: {text}", file=sys.stderr)
    for text in doubts:
        print(f"warning: {text}")
    for number, finding in enumerate(findings, start=1):
        mark = f" [{number}]" if args.plot and finding.point else ""
        print(f"{'error' if finding.error else 'warning'}{mark}: {finding.text}")
    errors = sum(finding.error for finding in findings)
    counts = (
        _count(len(faults) + errors, "error"),
        _count(len(doubts) + len(findings) - errors, "warning"),
    )
    print(f"{args.site}: {counts[0]}, {counts[1]}", flush=True)


def _count(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"
