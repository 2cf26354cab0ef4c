"""How a robot that speaks VDA 5050 is reached."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

# A parameter with one of these values gets the stop's own.
PLACE, ORDER = "$place", "$order"


@dataclass(frozen=True)
class Vda5050:
    """The site file's `vda5050` key."""

    manufacturer: str
    serial: str
    version: str = "2.0.0"
    map: str = ""  # empty for whichever the vehicle reports
    interface: str = ""  # empty for the version's usual one
    pick: Mapping[str, object] = field(default_factory=dict, hash=False)
    drop: Mapping[str, object] = field(default_factory=dict, hash=False)
    charge: Mapping[str, object] = field(default_factory=dict, hash=False)

    @property
    def major(self) -> int:
        return int(self.version.partition(".")[0])

    def topic(self, name: str) -> str:
        interface = self.interface or ("uagv" if self.major == 2 else "vda5050")
        return f"{interface}/v{self.major}/{self.manufacturer}/{self.serial}/{name}"
