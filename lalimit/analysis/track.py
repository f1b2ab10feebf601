"""One bound from one starting mesh: move the nodes, solve, split, and again."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lalimit.analysis.best import Proven
from lalimit.analysis.refine import refined
from lalimit.analysis.schedule import Step, has_plain_concrete, steps_of
from lalimit.analysis.stand import Job, Stand
from lalimit.arrays import dot
from lalimit.conic.solution import Request, Solution
from lalimit.formulation.bound import Activity, Terms
from lalimit.formulation.moves import Mover
from lalimit.mesh.mesh import Mesh
from lalimit.mesh.shift import shifted

# What is left of a node's reach after it has turned back.
TURNED = 0.7
# Past this a track ends, for memory's sake.
MOST_TRIANGLES = 60_000


@dataclass(frozen=True)
class Stage:
    """What one round of moves gave."""

    value: float
    """The program's objective as a load factor: it rises for a lower bound, and falls for an upper."""
    work: float
    triangles: int


class Track:
    """A search that is taken one solve at a time. `work` counts its effort in nominal seconds."""

    def __init__(
        self, job: Job, mesh: Mesh, lower: bool, sense: float = 1.0, look_first: bool = True
    ) -> None:
        self.job, self.lower = job, lower
        self.stages: list[Stage] = []
        self.work = 0.0
        self.ended = False
        self._steps = self._run(mesh, Terms(job.accuracy / 10, sense=sense), look_first)

    def step(self) -> Proven | None:
        """Do one solve. At the end of a stage, return what the checker makes of it."""
        proven = next(self._steps, self)
        if isinstance(proven, Track):
            self.ended = True
            return None
        return proven

    def _run(self, mesh: Mesh, terms: Terms, look_first: bool) -> Iterator[Proven | None]:
        structure = self.job.structure
        straighten = self.lower and has_plain_concrete(structure)
        for splits in itertools.count():
            stand = Stand(self.job, mesh, self.lower, terms)
            if look_first and not splits:
                yield self._conclude(stand, *stand.settle(patient=not straighten))
            yield from self._move(stand, steps_of(splits, self.job.accuracy, straighten))
            solution, activity = stand.settle()
            yield self._conclude(stand, solution, activity)
            corners = stand.bound.layout.features.corners(stand.mesh)
            mesh, terms = refined(structure, stand.mesh, corners, activity), stand.terms
            if len(mesh.triangles) > MOST_TRIANGLES:
                return

    def _count(self, stand: Stand) -> None:
        self.work += stand.work
        stand.work = 0.0

    def _conclude(self, stand: Stand, solution: Solution, activity: Activity) -> Proven:
        self._count(stand)
        value = solution.objective * stand.bound.layout.scales.load_factor
        self.stages.append(Stage(value, self.work, len(stand.mesh.triangles)))
        if solution.usable:
            # Cracks in plain concrete are free, and a mechanism would open them without limit but for a
            # little tensile strength. Lend it no more than changes the bound by the solver's accuracy.
            harmless = self.job.accuracy * abs(solution.objective) / max(activity.strain.sum(), 1e-300)
            stand.terms = replace(stand.terms, lent=min(harmless, self.job.accuracy))
        return stand.prove(solution)

    def _move(self, stand: Stand, steps: list[Step]) -> Iterator[None]:
        mover = Mover(stand.bound)
        if not mover.count:
            return

        def terms_of(step: Step) -> Terms:
            return replace(stand.terms, lent=step.lent) if self.lower else stand.terms

        if self.lower or stand.last is None:
            stand.last = None
            stand.run(
                stand.bound.program(stand.mesh, terms_of(steps[0])), Request(steps[0].gap, feasible=False)
            )
        freedom, before = np.ones(len(stand.mesh.nodes)), np.zeros_like(stand.mesh.nodes)
        for step in steps:
            self._count(stand)
            yield None
            if stand.last is None:
                return
            reach = step.reach * freedom[stand.mesh.triangles].mean(axis=1)
            program = mover.program(stand.mesh, terms_of(step), stand.last, reach)
            solution = stand.run(program, Request(step.gap, feasible=False, patient=False))
            if not solution.usable:
                return
            moves = mover.steps(solution)
            stand.mesh = shifted(self.job.structure, stand.mesh, moves)
            freedom, before = freedom * np.where(dot(moves, before) < 0, TURNED, 1.0), moves
