"""Points along the curve of a LIF edge."""

from __future__ import annotations

import numpy as np

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.formats.layouts.draft import MAX_LINE_POINTS, listed_under, point_of
from done_cpta_ros.formats.strict_yaml import Entry

MAX_DEGREE = 10
_SAMPLES = 65


def curve_points(trajectory: Entry) -> list[Point]:
    """The corners of a NURBS of degree 1, or samples of any other."""
    fields = trajectory.fields([], ["degree", "knotVector", "controlPoints"], others=True)
    controls = [
        point.fields(["x", "y"], ["weight"], others=True)
        for point in listed_under(fields, "controlPoints")
    ]
    points = [point_of(control["x"], control["y"]) for control in controls]
    degree = fields["degree"].integer(1, MAX_DEGREE) if "degree" in fields else 1
    if degree == 1 or not 2 < len(points) <= MAX_LINE_POINTS:
        return points
    knots = [knot.number(-1e9, 1e9) for knot in listed_under(fields, "knotVector")]
    count = len(points) + degree + 1
    if len(knots) != count or knots != sorted(knots) or knots[degree] >= knots[-degree - 1]:
        raise trajectory.error(
            f"{len(points)} control points of degree {degree} need {count} knots that rise"
        )
    weights = np.array([[c["weight"].number(1e-6, 1e6) if "weight" in c else 1] for c in controls])

    from scipy.interpolate import BSpline  # slow to import, and few layouts have curves

    spline = BSpline(knots, np.hstack([weights * points, weights]), degree)
    samples = spline(np.linspace(knots[degree], knots[-degree - 1], _SAMPLES))
    if not (samples[:, 2] > 0).all():
        raise trajectory.error("a knot is repeated more often than the degree allows")
    return [(x / weight, y / weight) for x, y, weight in samples.tolist()]
