"""DoNe-CPTA task allocation for warehouse robot fleets.

The public API is `__all__`, `msg`, `srv`, and the classes for robots that docs/python-api.md lists.
Every other name is internal.
"""

import importlib
import pkgutil
from typing import TYPE_CHECKING

# The generated `msg` and `srv` exist only where the package is installed; a checkout that comes
# first on the import path would otherwise hide them.
__path__ = pkgutil.extend_path(__path__, __name__)

__version__ = "0.1.0"

__all__ = [
    "Battery",
    "Charger",
    "Euclidean",
    "InputError",
    "Manhattan",
    "Pick",
    "Plan",
    "Problem",
    "Robot",
    "Station",
    "check_plan",
    "load_site",
    "read_instance",
    "read_orders",
    "site_problem",
    "solve",
]

if TYPE_CHECKING:
    from done_cpta_ros.errors import InputError
    from done_cpta_ros.floor.travel import Euclidean, Manhattan
    from done_cpta_ros.formats.orders import read_orders
    from done_cpta_ros.formats.site import load_site
    from done_cpta_ros.formats.vrp import read_instance
    from done_cpta_ros.model.battery import Battery
    from done_cpta_ros.planning.check import check_plan
    from done_cpta_ros.planning.plan import Plan
    from done_cpta_ros.planning.problem import Charger, Pick, Problem, Robot, Station
    from done_cpta_ros.planning.site_problem import site_problem
    from done_cpta_ros.planning.solve import solve
else:
    # Imported on first use, so that a program that wants only a message does not load Numba.
    _HOMES = {
        "errors": ["InputError"],
        "formats.orders": ["read_orders"],
        "formats.site": ["load_site"],
        "floor.travel": ["Euclidean", "Manhattan"],
        "model.battery": ["Battery"],
        "planning.site_problem": ["site_problem"],
        "formats.vrp": ["read_instance"],
        "planning.check": ["check_plan"],
        "planning.plan": ["Plan"],
        "planning.problem": ["Charger", "Pick", "Problem", "Robot", "Station"],
        "planning.solve": ["solve"],
    }

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
