"""`done-cpta generate`: instances of the paper's families, and aisle warehouses."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from pathlib import Path

from done_cpta_ros.errors import InputError

_LIMITS = {"picks": 100_000, "robots": 2_000, "variations": 1_000}
_PICKS = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "kind",
        type=str.lower,
        choices=("smt", "wmt", "rmt", "xmt", "aisles"),
        help="a family of the paper, or a warehouse as site file, map and order CSV",
    )
    add("--out", type=Path, default=Path(), metavar="FOLDER", help="default: the current one")
    add("--base", type=Path, metavar="FILE", help="a CVRPLIB file to adapt (default: a random one)")
    add("--picks", type=int, metavar="N", help=f"default: {_PICKS}")
    add("--robots", type=int, metavar="N", help="default: in proportion to the picks")
    add("--variations", type=int, default=1, metavar="N", help="fleets to draw for the same picks")
    add("--seed", type=int, default=0, help="default: %(default)s")
    add("--force", action="store_true", help="replace files that exist")


def run(args: argparse.Namespace) -> int:
    for name, limit in _LIMITS.items():
        if (value := getattr(args, name)) is not None and not 1 <= value <= limit:
            raise InputError(f"--{name} is {value}; it must be from 1 to {limit}")
    if args.base and args.picks:
        raise InputError("--base holds its own picks, so --picks cannot be given with it")
    if args.kind in ("xmt", "aisles") and args.variations > 1:
        raise InputError(f"{args.kind} has no variations; change --seed instead")
    for path in _warehouse(args) if args.kind == "aisles" else _instances(args):
        print(path)
    return 0


def _warehouse(args: argparse.Namespace) -> list[Path]:
    from done_cpta_ros.studies.aisles import FILES, aisle_warehouse, write_warehouse

    if args.base:
        raise InputError("--base is for the paper's families, not for aisles")
    paths = [args.out / name for name in FILES]
    _refuse_to_replace(paths, args.force)
    write_warehouse(args.out, aisle_warehouse(args.picks or _PICKS, args.robots, args.seed))
    return paths


def _instances(args: argparse.Namespace) -> list[Path]:
    from done_cpta_ros.formats.vrp import read_instance
    from done_cpta_ros.studies.families import adapt, instance_name, random_base, write_instance

    family = args.kind.upper()
    if args.base:
        base = read_instance(args.base, args.robots)
    else:
        base = random_base(args.picks or _PICKS, args.robots, args.seed)
    try:
        name = instance_name(adapt(base, family), family)
    except InputError as error:
        raise InputError(f"{args.base}: {error}") from None
    names = [name] if family == "XMT" else [f"{name}.{n + 1}" for n in range(args.variations)]
    paths = [args.out / f"{name}.vrp" for name in names]
    _refuse_to_replace(paths, args.force)
    for seed, path in enumerate(paths, args.seed * _LIMITS["variations"]):
        write_instance(path, adapt(base, family, seed), family)
    return paths


def _refuse_to_replace(paths: Iterable[Path], force: bool) -> None:
    for path in paths:
        if path.exists() and not force:
            raise InputError(f"{path} exists; choose another --out, or add --force")
