"""Typed access to a JSON object, with errors that name the place."""

from __future__ import annotations

import difflib
import re
import sys
from collections.abc import Sequence
from typing import Any

from done_cpta_ros.errors import InputError

# A ROS string ends at a NUL and cannot hold half of a surrogate pair.
_NOT_TEXT = re.compile("[\x00-\x1f\ud800-\udfff]")


class Fields:
    """One object, whose keys must be among `known`. A null counts as left out."""

    def __init__(self, value: Any, known: Sequence[str], place: str = "") -> None:
        if not isinstance(value, dict):
            raise InputError(f"{place or 'the body'} must be a JSON object")
        self._prefix = f"{place}." if place else ""
        for key in value:
            if key not in known:
                close = difflib.get_close_matches(key[:40].lower(), known, n=1)
                hint = f"did you mean {close[0]!r}?" if close else f"use {', '.join(known)}"
                raise InputError(f"unknown field {self._prefix + key[:40]!r}; {hint}")
        self._members = {key: member for key, member in value.items() if member is not None}

    def text(self, key: str, default: str | None = None) -> str:
        return checked_text(self._get(key, default, (str,), "a string"), self._prefix + key)

    def flag(self, key: str, default: bool | None = None) -> bool:
        return bool(self._get(key, default, (bool,), "true or false"))

    def number(self, key: str, default: float | None = None) -> float:
        value = self._get(key, default, (int, float), "a number")
        if not abs(value) <= sys.float_info.max:
            raise InputError(f"{self._prefix}{key} must be a finite number")
        return float(value)

    def numbers(self, key: str) -> list[float]:
        """Empty if it is left out."""
        items = self._get(key, [], (list,), "a list of numbers")
        if not all(
            type(item) in (int, float) and abs(item) <= sys.float_info.max for item in items
        ):
            raise InputError(f"{self._prefix}{key} must be a list of finite numbers")
        return [float(item) for item in items]

    def int32(self, key: str, default: int) -> int:
        value = self.number(key, default)
        if not (value.is_integer() and -(2**31) <= value < 2**31):
            raise InputError(f"{self._prefix}{key} must be a whole number that fits in 32 bits")
        return int(value)

    def child(self, key: str, known: Sequence[str]) -> Fields:
        return Fields(self._get(key, None, (dict,), "a JSON object"), known, self._prefix + key)

    def children(self, key: str, known: Sequence[str]) -> list[Fields]:
        items = self._get(key, None, (list,), "a list")
        return [Fields(item, known, f"{self._prefix}{key}[{n}]") for n, item in enumerate(items)]

    def _get(self, key: str, default: Any, types: tuple[type, ...], what: str) -> Any:
        value = self._members.get(key, default)
        if value is None:
            raise InputError(f"{self._prefix}{key} is missing")
        if type(value) not in types:  # not isinstance, to which true is a number
            raise InputError(f"{self._prefix}{key} must be {what}")
        return value


def checked_text(text: str, place: str) -> str:
    """`text`, if it will reach the allocator unchanged."""
    if _NOT_TEXT.search(text):
        raise InputError(f"{place} holds a control character or is not valid Unicode")
    return text
