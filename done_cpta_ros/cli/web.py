"""`done-cpta web`: the dashboard and the HTTP API."""

from __future__ import annotations

import argparse
import os

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.text import read_text

_MAX_TOKEN_BYTES = 4096


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("site", metavar="SITE", help="the site file that the allocator runs")
    parser.add_argument(
        "--port", type=int, default=8080, metavar="N", help="default 8080; 0 takes a free one"
    )
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on; any but the default, 127.0.0.1, needs a token",
    )
    parser.add_argument(
        "--token-file",
        metavar="FILE",
        help="holds the token that clients must send; by default it is $DONE_CPTA_TOKEN, if set",
    )
    parser.add_argument(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="another name by which clients reach this server, such as a proxy's; may be repeated",
    )


def run(args: argparse.Namespace) -> int:
    # Imported late, so that `--help` answers at once and bad arguments are found without ROS.
    from done_cpta_ros.formats.site import load_site
    from done_cpta_ros.web.guard import TOKEN_VARIABLE, Access
    from done_cpta_ros.web.server import address_of, listen

    if args.token_file is None:
        token = os.environ.get(TOKEN_VARIABLE, "").strip()
    elif not (token := read_text(args.token_file, _MAX_TOKEN_BYTES).strip()):
        raise InputError(f"{args.token_file}: the token file is empty")
    access = Access(args.host, token, tuple(args.allow_host))
    site = load_site(args.site)

    with listen(args.host, args.port) as listener:
        from done_cpta_ros.nodes.web.node import run_web

        line = f"Dashboard: {address_of(listener)}"
        return run_web(site, access, listener, lambda: print(line, flush=True), args.ros_args)
