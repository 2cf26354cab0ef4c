"""The flags of `done-cpta simulate`, and their checks."""

from __future__ import annotations

import argparse
import dataclasses
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from done_cpta_ros.cli.order_files import add_format_arguments
from done_cpta_ros.errors import InputError

if TYPE_CHECKING:
    from done_cpta_ros.dispatch.settings import Settings
    from done_cpta_ros.model.site import Site

POLICIES = ("nearest", "done-cpta", "refined")
_RATE_A_ROBOT = 40.0  # orders an hour
MOST_HOURS, _MOST_RATE, _MOST_ROBOTS = 24 * 31, 1_000_000, 1000
_OF_MADE_UP_ORDERS = ("rate", "priority_share", "due_share", "station_share")


class _Unset(float):
    """A default that can be told from the same number on the command line."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("site", help="the site file")
    add("--orders", type=Path, metavar="FILE", help="replay these orders, not made-up ones")
    add(
        "--hours",
        type=float,
        default=_Unset(1.0),
        help="length of the shift (default: 1, or with --orders until every order is final)",
    )
    add(
        "--motion",
        choices=("points", "bodies"),
        help="bodies speed up, brake, turn and take up room (the default on lanes; else points)",
    )
    add("--fleet", metavar="N,N,...", help="compare these numbers of robots on the same orders")
    add("--rate", type=float, help=f"orders an hour (default: {_RATE_A_ROBOT:g} for each robot)")
    add(
        "--policy",
        choices=(*POLICIES, "all"),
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
    add("--trace", type=Path, metavar="FILE", help="write every robot's pose each 0.1 s, as CSV")
    add("--outcomes", type=Path, metavar="FILE", help="write what became of each order, as CSV")
    add_format_arguments(parser)


def complete(args: argparse.Namespace, site: Site) -> None:
    """Fill in the defaults that depend on the site or on other flags, and check the ranges."""
    args.motion = args.motion or ("bodies" if site.lanes else "points")
    if args.orders:
        for name in _OF_MADE_UP_ORDERS:
            if getattr(args, name):
                raise InputError(f"{_given(args, name)}, but --orders replaces made-up orders")
        args.hours = None if isinstance(args.hours, _Unset) else args.hours
    elif args.rate is None:
        args.rate = _RATE_A_ROBOT * len(site.robots)
    _check_ranges(args)


def _check_ranges(args: argparse.Namespace) -> None:
    for name, most in (("hours", MOST_HOURS), ("rate", _MOST_RATE), ("due_in", 86400)):
        if getattr(args, name) is not None and not 0 < getattr(args, name) <= most:
            raise InputError(f"{_given(args, name)}; it must be above 0 and at most {most}")
    for name in ("priority_share", "due_share", "station_share", "failure_rate"):
        if not 0 <= getattr(args, name) <= 1:
            raise InputError(f"{_given(args, name)}; it must be from 0 to 1")
    if args.iterations < 0:
        raise InputError(f"{_given(args, 'iterations')}; it must be zero or more")


def check_outputs(args: argparse.Namespace, runs: int) -> None:
    """Before the shift, which may take long."""
    from done_cpta_ros.formats.output import writing

    if args.plot:
        from done_cpta_ros.studies.figures import check_picture_name

        check_picture_name(args.plot)
    taken = {Path(path).resolve() for path in (args.site, args.orders) if path}
    for flag, path in (("--trace", args.trace), ("--outcomes", args.outcomes)):
        if path is None:
            continue
        if runs > 1:
            raise InputError(f"{flag} records one shift, not {runs}; give one policy and one fleet")
        if path.resolve() in taken and path.is_file():
            raise InputError(f"{flag} would overwrite {path}, which this run uses")
        taken.add(path.resolve())
        with writing(path):
            path.open("a").close()


def _given(args: argparse.Namespace, name: str) -> str:
    return f"--{name.replace('_', '-')} is {getattr(args, name):g}"


def sizes(text: str | None) -> list[int]:
    words = [] if text is None else [word.strip() for word in text.split(",")]
    if not all(re.fullmatch(r"[1-9]\d{0,3}", word) and int(word) <= _MOST_ROBOTS for word in words):
        raise InputError(
            f"--fleet is {text!r}; it must be numbers of robots from 1 to {_MOST_ROBOTS}, as 4,8,16"
        )
    return [int(word) for word in words]


def settings(assignments: list[str]) -> Settings:
    from done_cpta_ros.dispatch.settings import Settings

    kinds: dict[str, Any] = {
        field.name: type(field.default) for field in dataclasses.fields(Settings)
    }
    values: dict[str, Any] = {}
    switches = {"true": True, "false": False}
    for assignment in assignments:
        name, _, text = assignment.partition("=")
        if name not in kinds:
            raise InputError(f"--set {assignment!r}: the parameters are {', '.join(kinds)}")
        try:
            values[name] = switches[text.lower()] if kinds[name] is bool else kinds[name](text)
        except (KeyError, ValueError):
            wanted = {bool: "true or false", int: "a whole number", float: "a number"}[kinds[name]]
            raise InputError(f"--set {assignment!r}: {name} takes {wanted}") from None
    return Settings(**values)
