"""`done-cpta check`: all that is wrong with a site, before a robot moves."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from done_cpta_ros.cli.plan import announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Exit codes: 0 sound, though there may be warnings; 1 the site loads, but has errors; "
        "2 its files or the arguments cannot be used."
    )
    add = parser.add_argument
    add("site", type=Path, metavar="SITE", help="the site file")
    add("--plot", type=Path, metavar="FILE", help="draw the site and its faults (.png, .svg, .pdf)")


def run(args: argparse.Namespace) -> int:
    from done_cpta_ros.formats.problems import collecting
    from done_cpta_ros.formats.site import load_site
    from done_cpta_ros.jit import announcing
    from done_cpta_ros.studies.site_check import check_site

    if args.plot:
        from done_cpta_ros.studies.figures import check_picture_name

        check_picture_name(args.plot)
    site, findings = None, []
    with collecting(keep_going=True) as read, announcing(announce):
        site = load_site(args.site)
        findings = check_site(site)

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

    if site and args.plot:
        from done_cpta_ros.studies.site_plot import plot_site

        plot_site(args.plot, site, findings)
    return 2 if faults else int(errors > 0)


def _count(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"
