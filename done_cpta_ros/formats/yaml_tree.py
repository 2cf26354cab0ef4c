"""Parses YAML into a bounded tree of texts.

Nothing is given a type here. YAML's own rules would turn the names `010`, `no` and `1e3` into 8,
false and 1000.0, and keep the last of two equal keys without a word.
"""

from __future__ import annotations

import re
from typing import NamedTuple

import yaml

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.text import quoted

MAX_DEPTH = 20
MAX_ALIASES = 10_000
MAX_VALUES = 1_000_000  # with every alias written out

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")


class Node(NamedTuple):
    """One value of a YAML file."""

    value: str | list[Node] | dict[str, Node]
    line: int
    null: bool = False  # left empty, or written as `~` or `null`
    plain: bool = False  # a scalar without quotes


def parse_yaml(text: str, name: str) -> Node:
    """The one document in `text`. `name` is what errors call it."""
    try:
        return _Builder(text, name).document()
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_message(error, text, name)) from None
    except yaml.YAMLError as error:
        raise InputError(f"{name}: not valid YAML: {str(error).splitlines()[0]}") from None


def _syntax_message(error: yaml.MarkedYAMLError, text: str, name: str) -> str:
    line = error.problem_mark.line if error.problem_mark else 0
    cause = f"not valid YAML: {error.problem}"
    lines = text.split("\n")
    if re.match(r" *\t", "".join(lines[line : line + 1])):
        cause = "the line is indented with a tab; YAML takes only spaces"
    elif "\u00a0" in "".join(lines[max(line - 1, 0) : line + 1]):
        cause = "this line or the one before has a no-break space; YAML takes only plain ones"
    elif error.context_mark and error.context_mark.line != line:
        cause += f" ({error.context} from line {error.context_mark.line + 1})"
    return f"{name}, line {line + 1}: {cause}"


class _Builder:
    def __init__(self, text: str, name: str) -> None:
        self._events = yaml.parse(text, Loader=_LOADER)
        self._name = name
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._values = 0
        self._aliases = 0

    def document(self) -> Node:
        root = None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent) and not (node := self._node(event, 0)).null:
                if root is not None:
                    raise self._error(node.line, "a second YAML document starts here; keep one")
                root = node
        if root is None:
            raise InputError(f"{self._name}: the file is empty")
        return root

    def _node(self, event: yaml.NodeEvent, depth: int) -> Node:
        line = event.start_mark.line + 1 if event.start_mark else 0
        if depth > MAX_DEPTH:
            raise self._error(line, f"values are nested deeper than the limit of {MAX_DEPTH}")
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), line)
        before = self._values
        self._count(1, line)
        if isinstance(event, yaml.ScalarEvent):
            plain = not event.style
            node = Node(event.value, line, plain and event.value in _NULLS, plain)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node(self._children(depth), line)
        else:
            node = Node(self._mapping(self._children(depth)), line)
        if event.anchor:
            self._anchors[event.anchor] = (node, self._values - before)
        return node

    def _children(self, depth: int) -> list[Node]:
        children = []
        while isinstance(event := next(self._events), yaml.NodeEvent):
            children.append(self._node(event, depth + 1))
        return children

    def _mapping(self, children: list[Node]) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        for key, node in zip(children[::2], children[1::2], strict=True):
            if not isinstance(key.value, str):
                raise self._error(key.line, "a key must be a name, not a list or a mapping")
            if node.null and key.value.isdigit() and entries.keys() - {"<<"}:
                self._refuse_split_number(key, next(reversed(entries.values())))
            if key.value in entries:
                raise self._error(
                    key.line,
                    f"the key {quoted(key.value)} is repeated from line "
                    f"{entries[key.value].line}; rename or remove one",
                )
            entries[key.value] = node._replace(line=key.line)
        merged = entries.pop("<<", None)
        return entries if merged is None else self._merge(merged) | entries

    def _refuse_split_number(self, key: Node, previous: Node) -> None:
        if previous.line == key.line and isinstance(whole := previous.value, str):
            raise self._error(
                key.line,
                f"between braces a comma ends the value, so {quoted(f'{whole},{key.value}')} "
                "is not one number; use a decimal point",
            )

    def _merge(self, merged: Node) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        for source in reversed(merged.value if isinstance(merged.value, list) else [merged]):
            if not isinstance(source.value, dict):
                raise self._error(merged.line, "'<<' takes a mapping or a list of mappings")
            entries |= source.value
        return entries

    def _alias(self, anchor: str, line: int) -> Node:
        if anchor not in self._anchors:
            raise self._error(line, f"no anchor {quoted('&' + anchor)} ends before this alias")
        self._aliases += 1
        if self._aliases > MAX_ALIASES:
            raise self._error(line, f"the file has more than the limit of {MAX_ALIASES} aliases")
        node, size = self._anchors[anchor]
        self._count(size, line)
        return node

    def _count(self, values: int, line: int) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            raise self._error(
                line, f"the file has more than the limit of {MAX_VALUES} values, aliases included"
            )

    def _error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self._name}, line {line}: {cause}")
