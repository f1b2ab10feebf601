"""One bound from one starting mesh: move the nodes, solve, split, and again."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lalimit.analysis.best import Proven
from lalimit.analysis.stand import Job, Stand
from lalimit.arrays import Floats, dot
from lalimit.formulation.bound import Terms
from lalimit.formulation.moves import Mover
from lalimit.mesh.mesh import Mesh
from lalimit.mesh.shift import shifted
from lalimit.mesh.split import split_edges

STEPS = 10
# The strain that a triangle may take in the first step, and how it shrinks with each step and each turn.
REACH, SHRINK, TURNED = 0.5, 0.9, 0.6
# The tensile strength lent to a new lower-bound mesh, and the share of it that is left after each step.
LENT, REPAID = 1e-2, 0.5
# Triangles that hold this share of the activity are split.
SPLIT_SHARE = 0.8
STEP_GAP = 1e-3


@dataclass(frozen=True, eq=False)
class Stage:
    """What one round of moves gave."""

    proven: Proven
    value: float
    """The program's objective: it rises for a lower bound, and falls for an upper."""
    work: float
    triangles: int


def track(job: Job, mesh: Mesh, lower: bool, sense: float = 1.0) -> Iterator[Stage]:
    terms, lent, first = Terms(sense=sense), LENT, True
    while True:
        stand = Stand(job, mesh, lower, terms)
        if not first:
            _move(stand, lent if lower else job.accuracy)
            lent *= REPAID
        solution, activity = stand.settle()
        value = solution.objective * stand.bound.layout.scales.load_factor
        yield Stage(stand.prove(solution), value, stand.work, len(mesh.triangles))
        terms, mesh = stand.terms, stand.mesh if first else _split(stand, activity)
        first = False


def _move(stand: Stand, lent: float) -> None:
    mover = Mover(stand.bound)
    last = stand.run(stand.bound.program(stand.mesh, replace(stand.terms, lent=lent)), STEP_GAP, False)
    reach, before = np.full(len(stand.mesh.nodes), REACH), np.zeros_like(stand.mesh.nodes)
    for step in range(STEPS):
        if not last.usable:
            return
        terms = replace(stand.terms, lent=max(lent * REPAID**step, stand.job.accuracy))
        program = mover.program(stand.mesh, terms, last, reach[stand.mesh.triangles].mean(axis=1))
        last = stand.run(program, STEP_GAP, False)
        if last.usable:
            steps = mover.steps(last)
            stand.mesh = shifted(stand.job.structure, stand.mesh, steps)
            reach, before = reach * np.where(dot(steps, before) < 0, TURNED, SHRINK), steps


def _split(stand: Stand, activity: Floats) -> Mesh:
    """Cut the longest edge of the most active triangles, and at a corner of the model the far edge."""
    mesh, order = stand.mesh, np.argsort(-activity, kind="stable")
    chosen = order[: 1 + np.searchsorted(np.cumsum(activity[order]), SPLIT_SHARE * activity.sum())]
    sides, marked = mesh.side_edges[chosen], np.zeros(len(mesh.edges), bool)
    marked[sides[np.arange(len(chosen)), mesh.edge_lengths[sides].argmax(axis=1)]] = True
    marked[sides[stand.bound.layout.features.fixed[mesh.triangles[chosen]] & (mesh.angles[chosen] > 0.3)]] = (
        True
    )
    return split_edges(mesh, marked)
