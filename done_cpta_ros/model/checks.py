"""The checks that constructors make of their numbers."""

from __future__ import annotations

import math

from done_cpta_ros.errors import InputError


def check_amounts(item: object, *names: str) -> None:
    for name in names:
        if not 0 <= getattr(item, name) < math.inf:
            raise refusal(item, name, "a finite number, zero or more")


def check_above_zero(item: object, name: str) -> None:
    if not 0 < getattr(item, name) < math.inf:
        raise refusal(item, name, "a finite number above zero")


def refusal(item: object, name: str, wanted: str) -> InputError:
    subject = type(item).__name__.lower() + (f" {item.id!r}" if hasattr(item, "id") else "")
    return InputError(f"{subject}: {name} is {getattr(item, name)!r}; it must be {wanted}")
