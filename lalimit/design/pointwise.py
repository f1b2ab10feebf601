"""The steel that each triangle needs, if the marked layers could change from one to the next."""

from dataclasses import dataclass

import numpy as np

from lalimit.analysis.starts import starting_mesh
from lalimit.arrays import Floats, Ints
from lalimit.conic.solution import Request
from lalimit.design.program import Part, Stack
from lalimit.design.scalings import scalings
from lalimit.design.sizing import STEP_ACCURACY, TARGET, Brief
from lalimit.formulation.bound import Terms
from lalimit.mesh.mesh import Mesh
from lalimit.model.resolve import resolve

CELLS = 150


@dataclass(frozen=True, eq=False)
class SteelMap:
    """A guide to where steel is needed, on one even mesh. The checker has not seen it."""

    mesh: Mesh
    ratios: dict[str, Floats]
    """By the key of each marked layer, the ratio (m,) in each triangle; NaN in other materials."""


def steel_map(brief: Brief, values: Floats) -> SteelMap | None:
    """With the bars at the given amounts. None if no layer is marked, or the mesh cannot carry the loads."""
    layers = [number for number, amount in enumerate(brief.amounts) if amount.material is not None]
    if not layers:
        return None
    reference = values.copy()
    reference[layers] = np.maximum(values, brief.column("usual"))[layers]
    mesh, amounts = starting_mesh(resolve(brief.model), None, CELLS), [brief.amounts[n] for n in layers]
    stands = brief.stands(reference, [mesh] * max(len(brief.model.combinations), 1))
    zones = [stands[0].job.structure.zones[index] for index in mesh.panels]
    present = np.array([[zone.material == amount.material for zone in zones] for amount in amounts])
    (layer, triangle), numbers = np.nonzero(present), np.cumsum(present).reshape(present.shape) - 1
    ratios = np.array([zones[t].steel[amounts[n].index].ratio for n, t in zip(layer, triangle, strict=True)])
    cost = ratios * (mesh.areas * [zone.thickness for zone in zones])[triangle]

    def numbering(number: int, triangles: Ints) -> Ints:
        return np.asarray(numbers[number, triangles])

    parts = [
        Part(
            s.bound.program(mesh, Terms()),
            scalings(s.bound, amounts, numbering),
            TARGET / s.bound.layout.scales.load_factor,
        )
        for s in stands
    ]
    least, most = (
        (brief.column(name) / np.maximum(reference, 1e-300))[layers][layer] for name in ("least", "most")
    )
    stack = Stack(parts, least, most, cost / cost.sum())
    solution = brief.backend(stack.program, Request(STEP_ACCURACY, False, None, brief.stop))
    if not solution.usable or stack.shortfall(solution) > STEP_ACCURACY:
        return None
    found = np.full(present.shape, np.nan)
    found[present] = stack.amounts(solution) * ratios
    return SteelMap(mesh, {amount.key: own for amount, own in zip(amounts, found, strict=True)})
