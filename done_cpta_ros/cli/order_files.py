"""The flags of every command that reads a file of orders."""

from __future__ import annotations

import argparse

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.exports.options import format_from_words
from done_cpta_ros.model.order_format import OrderFormat


def add_format_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how to read the order file (before the site's order_format)")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="NAME=TITLE",
        help="which of the file's columns is order, location, demand, quantity, unit_weight "
        "and so on; may be repeated",
    )
    group.add_argument("--weight", metavar="KG", help="of each row, where the file has none")
    group.add_argument("--unit-weight", metavar="KG", help="of each unit of a row's quantity")
    group.add_argument("--encoding", metavar="NAME", help="of a CSV, such as cp1251 or shift_jis")
    group.add_argument("--sheet", metavar="NAME", help="of a workbook that has several")


def order_format(args: argparse.Namespace, file: object) -> OrderFormat:
    """What the flags say of `file`, which is None if the command was given none."""
    form = format_from_words(args.column, vars(args))
    if file is None and form != OrderFormat():
        raise InputError(
            "--column, --weight, --unit-weight, --encoding and --sheet need an order file"
        )
    return form
