"""Saves Matplotlib figures. Nothing here needs a display."""

from __future__ import annotations

from pathlib import Path

from matplotlib.figure import Figure

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.output import writing

SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_picture_name(path: Path) -> None:
    """Refuse a kind of file that cannot be drawn, before any time is spent on its content."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a plot's name must end in {', '.join(SUFFIXES)}")


def save(figure: Figure, path: Path) -> None:
    """Write a figure in the format that the name ends in."""
    with writing(path):
        figure.savefig(path, dpi=130)


def literal(text: str) -> str:
    """A user's text as a label, where dollar signs would start a formula."""
    return text.replace("$", r"\$")
