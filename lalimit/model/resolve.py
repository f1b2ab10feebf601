"""From the model as written to the structure in numbers."""

from dataclasses import replace
from typing import Any

import numpy as np

from lalimit.arrays import norm
from lalimit.model import outlines
from lalimit.model.errors import ModelError, bad, in_file
from lalimit.model.expressions import Numbers
from lalimit.model.geometry_tables import Outline, Shape
from lalimit.model.lines import with_lines
from lalimit.model.materials import matrix_of
from lalimit.model.planes import XY, Ring, find_folds, own_plane, regions, sort_into_planes
from lalimit.model.schema import Model
from lalimit.model.structure import RELATIVE_TOLERANCE, Structure
from lalimit.model.units import model_units
from lalimit.model.zones import turned, zone_of

# A model this many sizes from zero is measured from its own corner, to keep its digits.
FAR_AWAY = 10.0


def numbers_of(model: Model) -> Numbers:
    """The evaluator for the model's parameters and units."""
    return Numbers(model.parameters, model_units(model.units.length, model.units.force, model.units.stress))


def resolve(model: Model) -> Structure:
    """Evaluate and validate a model. Raises `ModelError`."""
    try:
        numbers = numbers_of(model)
        concrete = _concrete(model, numbers)
        return with_lines(replace(concrete, folds=find_folds(concrete)), model, numbers)
    except ModelError as error:
        raise in_file(model.source, error) from None


def _concrete(model: Model, numbers: Numbers) -> Structure:
    dimension = outlines.dimension_of("panels[0].outline", model.panels[0].outline or ())

    def read(key: str, outline: Outline) -> Ring:
        given = (
            outline.model_dump(exclude_none=True, warnings=False) if isinstance(outline, Shape) else outline
        )
        return Ring(key, given, outlines.ring(key, outline, numbers, dimension))

    rims = [read(f"panels[{i}].outline", panel.outline or ()) for i, panel in enumerate(model.panels)]
    holes = [
        (i, read(f"panels[{i}].openings[{j}]", opening))
        for i, panel in enumerate(model.panels)
        for j, opening in enumerate(panel.openings)
    ]
    corners = np.concatenate([rim.points for rim in rims])
    size = float(norm(np.ptp(corners, axis=0)))
    origin = corners.min(axis=0) if np.abs(corners).max() > FAR_AWAY * size else np.zeros(3)
    rims = [replace(rim, points=rim.points - origin) for rim in rims]
    holes = [(i, replace(hole, points=hole.points - origin)) for i, hole in holes]
    tolerance = RELATIVE_TOLERANCE * size
    planes, plane_of = ([XY], [0] * len(rims)) if dimension == 2 else sort_into_planes(rims, tolerance)

    left: dict[int, Any] = {}
    for index, plane in enumerate(planes):
        members = [i for i in range(len(rims)) if plane_of[i] == index]
        cuts = [hole for i, hole in holes if plane_of[i] == index]
        left |= zip(members, regions(plane, [rims[i] for i in members], cuts, tolerance), strict=True)
    if all(region.is_empty for region in left.values()):
        raise bad(holes[0][1].key, holes[0][1].given, "the openings leave no concrete. Make them smaller.")

    for name, material in model.materials.items():
        matrix_of(f"materials.{name}", material, numbers)
    zones = []
    for i, rim in enumerate(rims):
        own = XY if dimension == 2 else own_plane(rim, tolerance)
        zone = zone_of(model, numbers, i, plane_of[i], left[i], dimension)
        zones.append(turned(model, zone, i, own, planes[plane_of[i]]))
    warnings = tuple(
        f"panels[{i}] has no effect: openings or later panels cover all of it."
        for i, zone in enumerate(zones)
        if zone.region.is_empty
    )
    return Structure(
        dimension, origin, size, numbers.stress_unit, tuple(planes), tuple(zones), folds=(), warnings=warnings
    )
