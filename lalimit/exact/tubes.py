"""The model of a tube along x, clamped at one end, with the platen `end` at the other."""

from collections.abc import Sequence
from itertools import pairwise

from lalimit.exact.form import Tables
from lalimit.exact.parts import THICKNESS, UNIT, Point, bar, concrete, layer


def box_corners(width: float) -> list[Point]:
    """(y, z) of the two lower corners and the two upper: the walls are bottom, side, top and side."""
    return [(0, 0), (width, 0), (width, 1), (0, 1)]


def tube(
    corners: Sequence[Point],
    psi: Sequence[float],
    stations: Sequence[float],
    stringers: Sequence[Sequence[float]],
    strong: float,
) -> Tables:
    """Under a scaled torque. Wall i runs from corner i to the next, with the stirrups `psi[i]`.

    `stringers[i]` has the degrees in tension of the bar in corner i, from each station along x to the next.
    In compression all bars have the degree `strong`.
    """
    ring, length = [*corners, corners[0]], stations[-1]
    return {
        "materials": {f"psi {degree}": concrete(layer(90, degree)) for degree in psi},
        "panels": [
            {
                "material": f"psi {degree}",
                "thickness": THICKNESS,
                "outline": [(0, *first), (length, *first), (length, *second), (0, *second)],
            }
            for (first, second), degree in zip(pairwise(ring), psi, strict=True)
        ],
        "bars": [
            bar((start, *corner), (end, *corner), degree, strong)
            for corner, degrees in zip(corners, stringers, strict=True)
            for (start, end), degree in zip(pairwise(stations), degrees, strict=True)
        ],
        "supports": [{"line": [(0, *corner) for corner in ring], "fix": ["x", "y", "z"]}],
        "platens": [{"name": "end", "line": [(length, *corner) for corner in ring]}],
        "loads": [{"platen": "end", "moment": [UNIT, 0, 0]}],
    }


def bent(tables: Tables, moment: float, shear: float = 0.0) -> Tables:
    """The tube with a fixed sagging moment and a fixed upward force at its end."""
    load = {"platen": "end", "force": [0, 0, UNIT * shear], "moment": [0, -UNIT * moment, 0], "scaled": False}
    return tables | {"loads": [*tables["loads"], load]} if moment or shear else tables
