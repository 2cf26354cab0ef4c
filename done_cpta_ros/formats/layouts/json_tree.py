"""Parses JSON into the tree of texts that `Entry` reads. Its values have no line numbers."""

from __future__ import annotations

import json
from typing import Any

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.text import quoted
from done_cpta_ros.formats.yaml_tree import MAX_DEPTH, Node

MAX_VALUES = 4_000_000


def parse_json(text: str, name: str) -> Node:
    """The document in `text`. `name` is what errors call it."""
    if sum(map(text.count, ",[{")) > MAX_VALUES:
        raise InputError(f"{name}: the file has more than the limit of {MAX_VALUES} values")
    try:
        document = json.loads(
            text, object_pairs_hook=_members, parse_float=str, parse_int=str, parse_constant=str
        )
        return _node(document, 0)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}: not valid JSON at column {error.colno}: {error.msg}"
        ) from None
    except RecursionError:
        raise InputError(
            f"{name}: values are nested deeper than the limit of {MAX_DEPTH}"
        ) from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"the key {quoted(key)} is twice in one object")
        members[key] = value
    return members


def _node(value: Any, depth: int) -> Node:
    if depth > MAX_DEPTH:
        raise RecursionError
    if isinstance(value, dict):
        return Node({key: _node(item, depth + 1) for key, item in value.items()}, 0)
    if isinstance(value, list):
        return Node([_node(item, depth + 1) for item in value], 0)
    return Node(value if isinstance(value, str) else json.dumps(value), 0, value is None)
