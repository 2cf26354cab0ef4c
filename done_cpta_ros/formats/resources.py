"""Finds the sites, maps and worlds that come with the package."""

from __future__ import annotations

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def config_path(name: str) -> Path:
    """The path of `config/<name>` in a checkout, a pip install or a colcon install."""
    if (_PACKAGE.parent / "package.xml").is_file():
        return _PACKAGE.parent / "config" / name
    # How deep site-packages lies under the prefix differs between systems.
    for prefix in _PACKAGE.parents:
        if (config := prefix / "share" / _PACKAGE.name / "config").is_dir():
            return config / name
    raise FileNotFoundError(f"no share/{_PACKAGE.name}/config above {_PACKAGE}; install it again")
