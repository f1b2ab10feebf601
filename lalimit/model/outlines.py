"""Outlines, openings and lines as points."""

from itertools import groupby

import numpy as np

from lalimit.arrays import Floats
from lalimit.model import limits
from lalimit.model import segments as seg
from lalimit.model.errors import bad
from lalimit.model.expressions import Numbers
from lalimit.model.geometry_tables import Outline, Shape
from lalimit.model.tables import Points

CIRCLE_SEGMENTS = 64


def dimension_of(key: str, outline: Outline) -> int:
    """2 for a model in the plane, 3 for one in space."""
    if isinstance(outline, Shape) or not outline:
        return 2
    if len(outline[0]) not in (2, 3):
        raise bad(key, outline[0], "a point has 2 coordinates, or 3 in space.")
    return len(outline[0])


def ring(key: str, outline: Outline, numbers: Numbers, dimension: int) -> Floats:
    """The corners (n, 3) of an outline or an opening."""
    if not isinstance(outline, Shape):
        if len(outline) < 3:
            raise bad(key, outline, "needs at least 3 points.")
        return np.array([numbers.vector(key, point, "length", dimension) for point in outline])
    given = outline.model_dump(exclude_none=True, warnings=False)
    if dimension == 3:
        raise bad(key, given, "rectangles and circles lie in the plane. In space, list the points.")
    if set(given) == {"rectangle"} and len(given["rectangle"]) == 4:
        x0, y0, x1, y1 = (numbers.get(f"{key}.rectangle", value, "length") for value in given["rectangle"])
        return np.array([[x0, y0, 0], [x1, y0, 0], [x1, y1, 0], [x0, y1, 0]])
    if set(given) - {"segments"} == {"circle"} and len(given["circle"]) == 3:
        x, y = (numbers.get(f"{key}.circle", value, "length") for value in given["circle"][:2])
        radius = numbers.positive(f"{key}.circle[2]", given["circle"][2], "length")
        count = numbers.get(f"{key}.segments", given.get("segments", CIRCLE_SEGMENTS), "number")
        if not 3 <= count <= limits.CIRCLE_SEGMENTS or not count.is_integer():
            raise bad(f"{key}.segments", count, f"must be a whole number from 3 to {limits.CIRCLE_SEGMENTS}.")
        angles = 2 * np.pi * np.arange(count) / count
        return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles), 0 * angles])
    raise bad(key, given, "write { rectangle = [x0, y0, x1, y1] } or { circle = [x, y, r] }.")


def polylines(key: str, line: Points, numbers: Numbers, dimension: int) -> list[Floats]:
    """The points (n, 3) of each separate polyline of a line."""
    parts = [list(points) for filled, points in groupby(line, bool) if filled]
    if len(parts) > 1 and min(map(len, parts)) < 2:
        raise bad(key, line, "an empty point starts a separate polyline, and each needs two points.")
    return [np.array([numbers.vector(key, point, "length", dimension) for point in part]) for part in parts]


def line_segments(key: str, line: Points, numbers: Numbers, dimension: int) -> Floats:
    """The segments (n, 2, 3) of all polylines of a line."""
    return np.concatenate([np.zeros((0, 2, 3)), *map(seg.chain, polylines(key, line, numbers, dimension))])
