"""How to read the order files of another system."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class OrderFormat:
    """What a file does not say of itself. Whatever is left empty is found from the file."""

    columns: Mapping[str, str] = field(default_factory=dict)  # our name: its title, "" for none
    weight: float = 0.0  # kg of a row that gives none
    unit_weight: float = 0.0  # kg of a unit, in a row that gives a quantity and no weight
    encoding: str = ""
    sheet: str = ""
