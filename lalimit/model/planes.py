"""The geometry of the concrete: panels sorted into planes, cut by openings, and the folds between planes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from lalimit.arrays import Floats, norm, unit
from lalimit.model import segments as seg
from lalimit.model.errors import bad
from lalimit.model.structure import Fold, Plane, Structure

XY = Plane(np.zeros(3), np.eye(3)[:2])


@dataclass(frozen=True, eq=False)
class Ring:
    """An outline or opening: its corners (n, 3), and its key and value for messages."""

    key: str
    given: object
    points: Floats


def own_plane(ring: Ring, tolerance: float) -> Plane:
    """A ring's plane, with the first axis along its first edge and the second the way that it turns."""
    offsets = ring.points - ring.points[0]
    normal = np.cross(offsets, np.roll(offsets, -1, axis=0)).sum(axis=0)
    if norm(normal) <= tolerance * norm(offsets).max():
        raise bad(ring.key, ring.given, "encloses no area. List the corners in order around the shape.")
    first = unit(offsets[np.argmax(norm(offsets) > tolerance)])
    plane = Plane(ring.points[0], np.array([first, unit(np.cross(normal, first))]))
    warp = plane.distance(ring.points).max()
    if warp > tolerance:
        raise bad(
            ring.key, ring.given, f"is not flat: a corner is {warp:.3g} off its plane. Split the panel."
        )
    return plane


def sort_into_planes(outlines: Sequence[Ring], tolerance: float) -> tuple[list[Plane], list[int]]:
    """The distinct planes of outlines in space, and the plane of each outline."""
    planes: list[Plane] = []
    index = []
    for outline in outlines:
        own = own_plane(outline, tolerance)
        known = [i for i, plane in enumerate(planes) if plane.distance(outline.points).max() <= tolerance]
        index.append(known[0] if known else len(planes))
        if not known:
            planes.append(own)
    return planes, index


def regions(plane: Plane, outlines: Sequence[Ring], openings: Sequence[Ring], tolerance: float) -> list[Any]:
    """What is left of each outline of one plane. Neighbouring regions share their vertices exactly."""
    rings = [*outlines, *openings]
    shapes = [_polygon(ring, plane, tolerance) for ring in rings]
    sides = np.concatenate([seg.chain(plane.flatten(ring.points), closed=True) for ring in rings])
    points, _ = seg.merge(np.concatenate([sides[:, 0], seg.crossings(sides, sides)]), tolerance)
    faces = seg.faces(points, seg.pieces(sides, points, tolerance)[1])
    face, shape = shapely.STRtree(shapes).query(shapely.point_on_surface(faces), predicate="within")
    # Openings come last in the list, so the last ring over a face decides what it is.
    owner = np.full(len(faces), -1)
    np.maximum.at(owner, face, shape)
    return [shapely.union_all([*faces[owner == i], shapely.Polygon()]) for i in range(len(outlines))]


def _polygon(ring: Ring, plane: Plane, tolerance: float) -> Any:
    own_plane(ring, tolerance)
    if plane.distance(ring.points).max() > tolerance:
        raise bad(ring.key, ring.given, "does not lie in its panel's plane. Check the coordinates.")
    polygon = shapely.Polygon(plane.flatten(ring.points))
    if not polygon.is_valid:
        raise bad(ring.key, ring.given, "crosses itself. List the corners in order around the shape.")
    return polygon


def spans_in_plane(structure: Structure, index: int, segment: Floats) -> Floats:
    """The intervals (n, 2) of a segment (2, 3) that lie in the concrete of one plane."""
    plane, concrete = structure.planes[index], structure.concrete[index]
    if concrete.is_empty or plane.distance(segment).max() > structure.tolerance:
        return np.zeros((0, 2))
    return seg.spans_inside(plane.flatten(segment), concrete, structure.tolerance)


def spans_in_concrete(structure: Structure, segment: Floats) -> Floats:
    """The intervals (n, 2) of a segment (2, 3) that lie in any concrete."""
    spans = [spans_in_plane(structure, index, segment) for index in range(len(structure.planes))]
    return seg.join(np.concatenate(spans), structure.tolerance / float(norm(segment[1] - segment[0])))


def find_folds(structure: Structure) -> tuple[Fold, ...]:
    """The lines along which the concrete of two planes touches or crosses."""
    folds = []
    for (i, first), (j, second) in combinations(enumerate(structure.planes), 2):
        along = np.cross(first.normal, second.normal)
        if norm(along) < seg.PARALLEL:
            continue
        normals = np.array([first.normal, second.normal, unit(along)])
        point = first.point + np.linalg.solve(normals, [0, (second.point - first.point) @ second.normal, 0])
        line = point + 2 * structure.size * np.array([-normals[2], normals[2]])
        parts = [
            seg.cut_out(part, spans_in_plane(structure, j, part))
            for part in seg.cut_out(line, spans_in_plane(structure, i, line))
        ]
        if sum(map(len, parts)):
            folds.append(Fold(f"the fold of planes {i} and {j}", np.concatenate(parts), (i, j)))
    return tuple(folds)
