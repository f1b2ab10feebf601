"""The mesh of someone else's elements."""

import numpy as np

from lalimit.arrays import Floats
from lalimit.mesh.mesh import Mesh
from lalimit.mesh.skeleton import fill, model_segments, weave
from lalimit.model.structure import Structure

# Nodes saved with six digits lie this share of the size off their plane.
OFF_PLANE = 3e-5


def mesh_along(structure: Structure, edges: Floats) -> Mesh:
    """Triangles between the given edges (e, 2, 3) and the model's own lines. A triangle stays as it is."""
    segments = [
        np.concatenate([own, edges[plane.distance(edges).max(axis=1) <= OFF_PLANE * structure.size]])
        for plane, own in zip(structure.planes, model_segments(structure), strict=True)
    ]
    flat = [plane.lift(plane.flatten(own)) for plane, own in zip(structure.planes, segments, strict=True)]
    return fill(structure, weave(structure, flat), cross_cells=False)
