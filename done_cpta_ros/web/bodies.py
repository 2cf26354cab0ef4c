"""Reads what a request carries, within limits of size and time."""

from __future__ import annotations

import asyncio
import json
from typing import Any
from urllib.parse import unquote

from aiohttp import web

from done_cpta_ros.web.allocator import Json
from done_cpta_ros.web.fields import checked_text
from done_cpta_ros.web.refusal import Refusal

MAX_JSON_BYTES = 2**20
READ_TIME = 30.0  # seconds for a whole body


async def read_bytes(request: web.Request, limit: int) -> bytes:
    """The body, of which no more than `limit` bytes are ever held."""
    if request.headers.get("Content-Encoding", "identity").lower() != "identity":
        raise Refusal(415, "send the body without a Content-Encoding")
    too_large = Refusal(413, f"the body is over the limit of {limit // 2**20} MiB")
    if (request.content_length or 0) > limit:
        raise too_large

    async def read() -> bytes:
        body = bytearray()
        async for chunk in request.content.iter_any():
            if len(body) + len(chunk) > limit:
                raise too_large
            body += chunk
        return bytes(body)

    try:
        return await asyncio.wait_for(read(), READ_TIME)
    except asyncio.TimeoutError:
        raise Refusal(408, f"the body did not arrive within {READ_TIME:g} s") from None
    except (ConnectionError, web.RequestPayloadError):
        raise Refusal(400, "the body is cut off") from None


async def read_json(request: web.Request) -> Any:
    """The body as JSON, whatever its Content-Type says."""
    body = await read_bytes(request, MAX_JSON_BYTES)
    try:
        return json.loads(body, object_pairs_hook=_without_repeats)
    except ValueError as error:
        raise Refusal(400, f"the body is not valid JSON: {error}") from None
    except RecursionError:
        raise Refusal(400, "the body is nested too deeply") from None


def read_name(request: web.Request, key: str) -> str:
    """The id or name in `/api/<collection>/<name>`.

    Clients rewrite `.` and `..` in a path, so a query parameter called `key` may stand in.
    """
    in_path = unquote(request.rel_url.raw_path.split("/", 3)[3], errors="surrogateescape")
    return checked_text(request.query.get(key, in_path), key)


def read_count(request: web.Request, key: str, default: int) -> int:
    """A whole number from the query string."""
    text = request.query.get(key, str(default))
    if not (text.isdecimal() and len(text) <= 9):
        raise Refusal(400, f"{key} must be a whole number from 0 to 999999999")
    return int(text)


def _without_repeats(pairs: list[tuple[str, Any]]) -> Json:
    members: Json = {}
    for key, value in pairs:
        if key in members:
            raise ValueError(f"the key {key[:40]!r} appears twice")
        members[key] = value
    return members
