"""Where the pieces of bars meet each other, and what holds them there.

A knot is a node and a direction. Bars that meet in line share one. Bars that cross or kink do not, since
concrete takes no point load.
"""

from dataclasses import dataclass

import numpy as np

from lalimit.arrays import Bools, Floats, Ints, dot, norm, unit
from lalimit.mesh.features import Features, Pieces
from lalimit.mesh.mesh import Mesh
from lalimit.model import segments as seg
from lalimit.model.structure import Structure


@dataclass(frozen=True, eq=False)
class Knots:
    of_pieces: Ints
    """The first and last knot (b, 2) of each piece of bar."""
    node: Ints
    tangent: Floats
    """(k, 3). A piece runs along it or against it."""
    platen: Ints
    """The platen (k,) that anchors the knot, or -1."""
    held: Bools
    """Whether a support anchors it (k,)."""


def held_directions(structure: Structure, mesh: Mesh, supports: Pieces) -> Floats:
    """`Σ h hᵀ` (n, 3, 3) over the directions `h` in which each piece of support is held."""
    plane_of_edge = np.zeros(len(mesh.edges), int)
    plane_of_edge[mesh.side_edges] = structure.zone_planes[mesh.panels][:, None]
    normals = np.array([plane.normal for plane in structure.planes])[plane_of_edge[supports.edge]]
    ways = dict(zip("xyz", np.eye(3), strict=True))
    ways |= {"tangent": supports.tangent, "normal": np.cross(normals, supports.tangent)}
    held = np.zeros((len(supports), 3, 3))
    for name, way in ways.items():
        chosen = np.array([name in support.fix for support in structure.supports], bool)[supports.line]
        held += chosen[:, None, None] * way[..., :, None] * way[..., None, :]
    return held


def free_part(held: Floats) -> Floats:
    """The projector (n, 3, 3) on the directions that sums of `h hᵀ` leave free."""
    values, vectors = np.linalg.eigh(held)
    free = vectors * (values < 10 * seg.PARALLEL**2)[:, None, :]
    return np.asarray(free @ free.transpose(0, 2, 1))


def find_knots(structure: Structure, mesh: Mesh, features: Features) -> Knots:
    bars = features.bars
    if not len(bars):
        none = np.zeros(0, int)
        return Knots(np.zeros((0, 2), int), none, np.zeros((0, 3)), none, np.zeros(0, bool))
    ways = (bars.tangent[:, :, None] * bars.tangent[:, None, :]).reshape(-1, 9)
    distinct, way = np.unique(ways, axis=0, return_inverse=True)
    way = seg.merge(distinct, 2 * seg.PARALLEL)[1][way.ravel()]
    keys = bars.nodes.astype(np.int64) * len(distinct) + way[:, None]
    _, first, index = np.unique(keys, return_index=True, return_inverse=True)
    node, tangent = bars.nodes.ravel()[first], unit(bars.tangent[first // 2])

    # One body at most anchors a knot, since bodies never act on each other: first one that the bar runs
    # into, then one that it runs along. Platens come before supports.
    platen, rank = np.full(len(node), -1), np.zeros(len(node), int)
    for body in reversed(range(len(structure.platens))):
        meets, crosses = _meeting(features.platens.where(features.platens.line == body), node, tangent)
        own = np.where(crosses, 4, 2 * (meets & (structure.platens[body].friction is None)))
        platen[(own > 0) & (own >= rank)] = body
        rank = np.maximum(rank, own)
    at_nodes = np.zeros((len(mesh.nodes), 3, 3))
    np.add.at(at_nodes, features.supports.nodes, held_directions(structure, mesh, features.supports)[:, None])
    holds = norm(dot(free_part(at_nodes[node]), tangent[:, None])) < 10 * seg.PARALLEL
    held = holds * np.where(_meeting(features.supports, node, tangent)[1], 3, 1) > rank
    return Knots(index.reshape(-1, 2), node, tangent, np.where(held, -1, platen), held)


def _meeting(pieces: Pieces, node: Ints, tangent: Floats) -> tuple[Bools, Bools]:
    """Whether each knot lies on the pieces, and whether it meets one of them at an angle."""
    meets = np.isin(node, pieces.nodes)
    knot, piece = np.nonzero((node[meets, None, None] == pieces.nodes).any(axis=2))
    knot = np.flatnonzero(meets)[knot]
    skew = norm(np.cross(tangent[knot], pieces.tangent[piece])) > 2 * seg.PARALLEL
    return meets, np.isin(np.arange(len(node)), knot[skew])
