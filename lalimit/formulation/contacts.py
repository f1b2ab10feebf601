"""Forces between the concrete and its platens and beds. They are the same for both bounds."""

import numpy as np

from lalimit.arrays import Floats, norm
from lalimit.conic.program import ConvexSet, box, orthant
from lalimit.formulation.layout import Layout
from lalimit.formulation.ports import friction_rays, frictions
from lalimit.formulation.terms import Resistance
from lalimit.mesh.features import Pieces

# A bond to a platen is given this many times the strength of all that pulls on it, so it never yields.
SPARE = 3.0


def contacts(layout: Layout) -> list[Resistance]:
    structure, mesh, features = layout.structure, layout.mesh, layout.features
    found = []
    for pieces, platens in ((features.platens, True), (features.supports, False)):
        friction = frictions(structure, pieces, platens)
        loose = pieces.where(~np.isnan(friction))
        rays = friction_rays(structure, mesh, loose, friction[~np.isnan(friction)])
        found.append(_contact(layout, loose, rays, orthant(2), platens))
    bonded = features.platens.where(layout.ports.bonded_to[features.platens.edge] >= 0)
    limits = box([-SPARE] * structure.dimension, [SPARE] * structure.dimension)
    found.append(_contact(layout, bonded, layout.ports.edge_basis[bonded.edge], limits, platens=True))
    return [term for term in found if len(term.rows)]


def _contact(layout: Layout, pieces: Pieces, forces: Floats, limits: ConvexSet, platens: bool) -> Resistance:
    """Points that weigh the forces (n, k, 3) on the concrete. A platen takes the opposite force."""
    ports = layout.ports
    per_length, constant = _pull(layout)[:, pieces.edge]
    rows = ports.along(pieces.edge, pieces.nodes)
    on_edge = np.repeat(-ports.edge_basis[pieces.edge][:, None], rows.shape[1], axis=1)
    if platens:
        rows = np.concatenate(
            [rows, np.repeat(ports.platen[pieces.line][:, None], rows.shape[1], axis=1)], axis=2
        )

    def values(ends: Floats) -> Floats:
        directions = on_edge
        if platens:
            directions = np.concatenate(
                [on_edge, ports.on_platen(pieces.line, ports.control_points(ends))], axis=2
            )
        size = per_length * norm(ends[:, 1] - ends[:, 0]) + constant
        return np.asarray(directions @ (forces.transpose(0, 2, 1) * size[:, None, None])[:, None])

    return Resistance(pieces.nodes, rows, values, lambda _: limits)


def _pull(layout: Layout) -> Floats:
    """The most force (2, e) at a control point of each edge: per length from triangles, and from bars."""
    structure, mesh, bars = layout.structure, layout.mesh, layout.features.bars
    steel = [sum(s.tension + s.compression for s in z.steel) / z.matrix.strength for z in structure.zones]
    strengths = layout.strengths * (1 + np.array(steel)[mesh.panels]) / len(layout.ports.shares)
    forces = np.array([bar.tension + bar.compression for bar in structure.bars]) / layout.scales.force
    return np.array(
        [
            np.bincount(mesh.side_edges.ravel(), np.repeat(strengths, 3)),
            np.bincount(bars.edge, forces[bars.line], minlength=len(mesh.edges)),
        ]
    )
