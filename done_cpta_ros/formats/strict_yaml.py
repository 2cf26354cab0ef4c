"""Reads typed values out of a YAML file. Every error names the file, the line and the key."""

from __future__ import annotations

import difflib
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.numbers import parse_number
from done_cpta_ros.formats.problems import report, warn
from done_cpta_ros.formats.text import FilePath, quoted, read_text
from done_cpta_ros.formats.yaml_tree import Node, parse_yaml

_TRUE = ("true", "yes", "on", "1")
_FALSE = ("false", "no", "off", "0")


def load_yaml(path: FilePath, limit: int) -> Entry:
    """The top of a YAML file of at most `limit` bytes."""
    name = os.fspath(path)
    return Entry(parse_yaml(read_text(path, limit), name), name)


@dataclass(frozen=True, slots=True)
class Entry:
    """A value and where it stands. It has the type that the reader asks for, or is refused."""

    node: Node
    file: str
    keys: tuple[str, ...] = ()

    def error(self, cause: str) -> InputError:
        """An error at this entry, for the caller to raise."""
        if not self.keys:
            return InputError(f"{self.file}: {cause}")
        path = ".".join(k if k.isprintable() and len(k) <= 60 else quoted(k) for k in self.keys)
        line = f", line {self.node.line}" if self.node.line else ""
        return InputError(f"{self.file}{line}: {path}: {cause}")

    def warn(self, text: str) -> None:
        """Tell the user of something at this entry that does not stop the reading."""
        warn(str(self.error(text)))

    def fields(
        self, required: Sequence[str] = (), optional: Sequence[str] = (), *, others: bool = False
    ) -> dict[str, Entry]:
        """A mapping with fixed keys, in any case. An optional key left empty counts as absent.

        With `others`, unknown keys are skipped.
        """
        known = [*required, *optional]
        spelt = {key.lower(): key for key in known}
        found: dict[str, Entry] = {}
        for written, entry in self.named().items():
            key = written.strip().lower().replace("-", "_").replace(" ", "_")
            key = spelt.get(key, key)
            if key in found:
                report(entry.error(f"the key is repeated from line {found[key].node.line}"))
            elif key in known:
                found[key] = entry
            elif not others:
                report(entry.error(f"unknown key; {_suggestion(key, known)}"))
        if missing := [key for key in required if key not in found]:
            for key in missing[:-1]:
                report(self.error(f"the key {key!r} is missing"))
            raise self.error(f"the key {missing[-1]!r} is missing")
        return {key: entry for key, entry in found.items() if key in required or not entry.empty}

    def named(self) -> dict[str, Entry]:
        """A mapping whose keys are names of the user's choosing, exactly as written."""
        if self.empty:
            return {}
        if not isinstance(self.node.value, dict):
            raise self._expected("a mapping of `key: value` pairs")
        return {key: self._child(key, node) for key, node in self.node.value.items()}

    def sequence(self) -> list[Entry]:
        """The items of a list."""
        if not isinstance(self.node.value, list):
            raise self._expected("a list")
        return [self._child(str(n), node) for n, node in enumerate(self.node.value, start=1)]

    @property
    def empty(self) -> bool:
        return self.node.null

    def text(self) -> str:
        """The value as it is written."""
        return self._scalar("text")

    def number(
        self, low: float = -math.inf, high: float = math.inf, *, above: float = -math.inf
    ) -> float:
        """A finite number from `low` to `high`, and more than `above`."""
        word = self._scalar("a number")
        try:
            value = parse_number(word)
        except InputError as error:
            raise self.error(str(error)) from None
        if value <= above:
            raise self.error(f"{word} is too small; it must be above {above:g}")
        if value < low:
            raise self.error(f"{word} is too small; the least is {low:g}")
        if value > high:
            raise self.error(f"{word} is too large; the most is {high:g}")
        return value

    def integer(self, low: float = -math.inf, high: float = math.inf) -> int:
        """A whole number from `low` to `high`."""
        value = self.number(low, high)
        if not value.is_integer():
            raise self._expected("a whole number")
        return int(value)

    def boolean(self) -> bool:
        """`true` or `false`; also yes, no, on, off, 1 and 0."""
        word = self._scalar("true or false").lower()
        if word not in _TRUE + _FALSE:
            raise self._expected("true or false")
        return word in _TRUE

    def _scalar(self, wanted: str) -> str:
        if self.empty or not isinstance(self.node.value, str):
            raise self._expected(wanted)
        return self.node.value.strip()

    def _child(self, key: str, node: Node) -> Entry:
        return Entry(node, self.file, (*self.keys, key))

    def _expected(self, wanted: str) -> InputError:
        value = self.node.value
        if isinstance(value, str):
            found = "nothing" if self.empty else quoted(value)
        else:
            found = "a list" if isinstance(value, list) else "a mapping"
        return self.error(f"expected {wanted}, found {found}")


def _suggestion(key: str, known: Sequence[str]) -> str:
    if key.partition(":")[0] in known:
        return "put a space after the colon"
    close = difflib.get_close_matches(key[:100], known, n=1)
    return f"did you mean {close[0]!r}?" if close else f"the keys here are {', '.join(known)}"
