"""`done-cpta order`: its arguments, and the orders that they describe."""

from __future__ import annotations

import argparse
import math
import uuid

from done_cpta_ros.cli.order_files import add_format_arguments, order_format
from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.numbers import parse_number
from done_cpta_ros.formats.orders import check_without_site, read_export
from done_cpta_ros.formats.site import load_site
from done_cpta_ros.model.orders import OrderRequest, PickRequest

_EXIT_CODES = (
    "Exit codes: 0 done; 1 an order was refused, is unknown or ended undelivered; 2 bad arguments "
    "or file; 3 the allocator is away or unavailable, try again; 4 still open at the timeout."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXIT_CODES
    actions = parser.add_subparsers(dest="action", required=True, metavar="ACTION")

    def action(name: str, summary: str) -> argparse.ArgumentParser:
        sub = actions.add_parser(name, help=summary, description=summary, epilog=_EXIT_CODES)
        sub.add_argument("--namespace", default="/", help="the allocator's ROS namespace")
        sub.add_argument("--json", action="store_true", help='print {"orders": [...]}')
        sub.add_argument(
            "--timeout",
            type=float,
            default=math.inf,
            metavar="SECONDS",
            help="for the whole command (default: 10 for each answer, and no limit for waiting)",
        )
        return sub

    _add_order_arguments(action("submit", "submit one order, or those of a file"))
    action("cancel", "cancel orders").add_argument("ids", nargs="+", metavar="ID")
    listing = action("list", "show the orders under way, or the named ones")
    listing.add_argument("ids", nargs="*", metavar="ID")
    listing.add_argument(
        "--finished", type=int, default=0, metavar="N", help="add the latest N finished orders"
    )
    waiting = action("wait", "wait until orders are final")
    waiting.add_argument("ids", nargs="*", metavar="ID", help="default: all that are under way now")


def _add_order_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="a CSV file or an .xlsx workbook")
    parser.add_argument("--wait", action="store_true", help="then wait until they are final")
    parser.add_argument("--site", help="a site file whose order_format says how to read the file")
    add_format_arguments(parser)
    one = parser.add_argument_group("one order, in place of a file")
    for flag, words, summary in (
        ("--at", ("X", "Y", "KG"), "a pick at a position; may be repeated"),
        ("--location", ("NAME", "KG"), "a pick at a named location; may be repeated"),
    ):
        one.add_argument(
            flag, dest="picks", action="append", nargs=len(words), metavar=words, help=summary
        )
    one.add_argument("--id", help="makes it safe to repeat the command (default: a new id)")
    one.add_argument("--station", help="default: the planner chooses")
    one.add_argument("--priority", type=int, help="higher goes first (default: 0)")
    one.add_argument("--due-in", type=float, metavar="SECONDS", help="default: no due time")


def run(args: argparse.Namespace) -> int:
    if not args.timeout > 0:
        raise InputError(f"--timeout is {args.timeout:g}; it must be above zero")
    if args.action == "list" and not 0 <= args.finished < 2**32:
        raise InputError(f"--finished is {args.finished}; it must be from 0 to {2**32 - 1}")
    orders = _orders(args) if args.action == "submit" else []
    names = [args.namespace, *getattr(args, "ids", ()), *(order.station for order in orders)]
    for name in names + [pick.location for order in orders for pick in order.picks]:
        if name != name.encode(errors="replace").decode():  # rclpy would crash on it
            raise InputError(f"{name!r} is not valid Unicode")

    from done_cpta_ros.cli.order_actions import OrderActions
    from done_cpta_ros.nodes.client.orders import order_client

    with order_client(args.namespace, args.ros_args) as client:
        actions = OrderActions(client, args.timeout, args.json)
        with actions.reporting():
            if args.action == "submit":
                actions.submit(orders, args.wait)
            elif args.action == "cancel":
                actions.cancel(args.ids)
            elif args.action == "list":
                actions.show(args.ids, args.finished)
            else:
                actions.wait(args.ids)
    return actions.exit_code


def _orders(args: argparse.Namespace) -> list[OrderRequest]:
    options = {
        name: value
        for name in ("id", "station", "priority", "due_in")
        if (value := getattr(args, name)) not in (None, "")
    }
    form = order_format(args, args.file)
    if args.file is not None:
        if args.picks or options:
            raise InputError("give either a file or the options of one order, not both")
        # The allocator checks the places, so that one unknown name holds up no other order.
        usual = load_site(args.site).order_format if args.site else None
        return read_export(args.file, None, form, usual)
    if not args.picks:
        raise InputError("give a CSV file, --at X Y KG or --location NAME KG")
    options.setdefault("id", f"cli-{uuid.uuid4().hex[:12]}")
    order = OrderRequest(picks=tuple(map(_pick, args.picks)), **options)
    check_without_site(order)
    return [order]


def _pick(words: list[str]) -> PickRequest:
    *place, demand = words
    if len(place) == 2:
        return PickRequest(parse_number(demand), parse_number(place[0]), parse_number(place[1]))
    if not place[0]:
        raise InputError("--location needs a name")
    return PickRequest(parse_number(demand), location=place[0])
