"""The 25 robot models of the paper's datasets.

The figures are the makers' own, as Oliveira, Röning, Plentz and Carvalho list them.
"""

from __future__ import annotations

from typing import NamedTuple


class Model(NamedTuple):
    """A kind of robot."""

    name: str
    capacity: float  # kg
    speed: float  # m/s, loaded


MODELS = (
    Model("Adept-Pioneer-3DX", 17, 1.2),
    Model("InViaRobotics-AMR", 18, 2.2),
    Model("Locus-AMR", 45, 1.1),
    Model("CajaRobotics-CartAMR", 55, 2.0),
    Model("Omron-LD-60", 60, 1.8),
    Model("Matthews-AMR", 70, 1.8),
    Model("FetchRobotics-HMIShelf", 78, 1.5),
    Model("FetchRobotics-RollerTop", 80, 1.5),
    Model("Omron-LD-90", 90, 1.35),
    Model("Otto-100", 100, 2.0),
    Model("Pollux-MiR100", 100, 1.5),
    Model("Pollux-MiR200", 200, 1.1),
    Model("Magazino-TORU", 235, 1.5),
    Model("Conveyco-AMR", 250, 1.16),
    Model("Omron-LD-250", 250, 1.2),
    Model("Pollux-MiR250", 250, 2.0),
    Model("CajaRobotics-LiftAMR", 300, 1.5),
    Model("IAMRobotics-Bolt", 300, 2.0),
    Model("FetchRobotics-Freight500", 500, 1.5),
    Model("Pollux-MiR500", 500, 2.0),
    Model("Otto-750", 750, 2.0),
    Model("Pollux-MiR1000", 1000, 1.2),
    Model("FetchRobotics-Freight1500", 1500, 1.5),
    Model("Omron-HD-1500", 1500, 1.8),
    Model("Otto-1500", 1500, 2.0),
)
