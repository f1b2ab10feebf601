"""From the model as written to the structure in numbers."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from lalimit.arrays import norm
from lalimit.model import outlines
from lalimit.model.errors import ModelError, bad, choices, in_file
from lalimit.model.expressions import Numbers
from lalimit.model.lines import with_lines
from lalimit.model.materials import matrix_of, steel_of
from lalimit.model.planes import XY, Ring, find_folds, own_plane, regions, sort_into_planes
from lalimit.model.schema import Model, Outline, Shape
from lalimit.model.segments import PARALLEL
from lalimit.model.structure import RELATIVE_TOLERANCE, Plane, Structure, Zone
from lalimit.model.units import model_units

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
    dimension = outlines.dimension_of("panels[0].outline", model.panels[0].outline)

    def read(key: str, outline: Outline) -> Ring:
        given = outline.model_dump(exclude_none=True, warnings=False) if isinstance(outline, Shape) else outline
        return Ring(key, given, outlines.ring(key, outline, numbers, dimension))

    rims = [read(f"panels[{i}].outline", panel.outline) for i, panel in enumerate(model.panels)]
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
        zone = _zone(model, numbers, i, plane_of[i], left[i], dimension)
        zones.append(_turned(model, zone, i, own, planes[plane_of[i]]))
    warnings = tuple(
        f"panels[{i}] has no effect: openings or later panels cover all of it."
        for i, zone in enumerate(zones)
        if zone.region.is_empty
    )
    return Structure(
        dimension, origin, size, numbers.stress_unit, tuple(planes), tuple(zones), folds=(), warnings=warnings
    )


def _zone(model: Model, numbers: Numbers, index: int, plane: int, region: Any, dimension: int) -> Zone:
    panel = model.panels[index]
    if panel.material not in model.materials:
        remedy = f"is not in [materials]. {choices(panel.material, model.materials)}"
        raise bad(f"panels[{index}].material", panel.material, remedy)
    key, material = f"materials.{panel.material}", model.materials[panel.material]
    thickness = numbers.positive(f"panels[{index}].thickness", panel.thickness, "length")
    steel = tuple(
        steel_of(f"{key}.reinforcement[{j}]", layer, numbers, thickness)
        for j, layer in enumerate(material.reinforcement)
    )
    unit_weight = numbers.at_least_zero(f"{key}.unit_weight", material.unit_weight, "unit_weight")
    weight = -unit_weight * thickness * np.eye(3)[dimension - 1]
    return Zone(panel.material, plane, region, thickness, matrix_of(key, material, numbers), steel, weight)


def _turned(model: Model, zone: Zone, index: int, own: Plane, plane: Plane) -> Zone:
    """The zone with its steel's angles measured in the plane's axes instead of the panel's own."""
    if abs(zone.weight @ plane.normal) > PARALLEL * norm(zone.weight) and not zone.region.is_empty:
        raise bad(
            f"materials.{zone.material}.unit_weight",
            model.materials[zone.material].unit_weight,
            f"panels[{index}] is not vertical, and a membrane carries no load across its plane. Give that "
            "panel a material without unit_weight, and put its weight on the walls as line loads.",
        )

    def turn(angle: float) -> float:
        x, y = plane.axes @ (math.cos(angle) * own.axes[0] + math.sin(angle) * own.axes[1])
        return math.atan2(y, x)

    return replace(zone, steel=tuple(replace(layer, angle=turn(layer.angle)) for layer in zone.steel))
