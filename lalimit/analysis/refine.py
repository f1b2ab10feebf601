"""Where to split a mesh."""

import numpy as np

from lalimit.arrays import Bools, Floats
from lalimit.formulation.bound import Activity
from lalimit.mesh.mesh import Mesh
from lalimit.mesh.shift import THINNEST, shapes
from lalimit.mesh.split import split_edges
from lalimit.model.structure import Structure

# Triangles that hold this share of the spread are split, and at least this share of all triangles.
SPLIT_SHARE, LEAST_SHARE = 0.7, 0.05
# Wider angles than this (radians) at a corner of the model are halved, which grows a fan there.
FAN = 0.3
# A triangle no higher than this many times the thinnest is left whole.
TOO_THIN = 4


def refined(structure: Structure, mesh: Mesh, corners: Bools, activity: Activity) -> Mesh:
    """Cut the longest edge of the triangles that hold the bound back, and at `corners` (n,) the far edge."""
    whole = np.zeros(len(mesh.edges), bool)
    whole[mesh.side_edges[shapes(structure, mesh)[1] < TOO_THIN * THINNEST * structure.size]] = True
    lengths = np.where(whole, 0, mesh.edge_lengths)[mesh.side_edges]
    chosen = _greatest(activity.spread * lengths.any(axis=1))
    sides, marked = mesh.side_edges[chosen], np.zeros(len(mesh.edges), bool)
    marked[sides[np.arange(len(chosen)), lengths[chosen].argmax(axis=1)]] = True
    marked[sides[corners[mesh.triangles[chosen]] & (mesh.angles[chosen] > FAN)]] = True
    return split_edges(mesh, marked & ~whole)


def _greatest(weights: Floats) -> Floats:
    order = np.argsort(-weights, kind="stable")
    count = 1 + np.searchsorted(np.cumsum(weights[order]), SPLIT_SHARE * weights.sum())
    return order[: max(int(count), int(LEAST_SHARE * len(order)))]
