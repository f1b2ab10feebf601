"""One bound from one starting mesh: move the nodes, solve, split, and again."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lalimit.analysis.best import Proven
from lalimit.analysis.refine import refined
from lalimit.analysis.stand import Job, Stand
from lalimit.arrays import dot
from lalimit.conic.solution import Request, Solution
from lalimit.formulation.bound import Activity, Terms
from lalimit.formulation.moves import Mover
from lalimit.mesh.mesh import Mesh
from lalimit.mesh.shift import shifted

# Steps of the nodes on the starting mesh, and after each split.
FIRST_STEPS, STEPS = 8, 4
# The strain that a triangle may take in the first step; what is left of it after each step, and after a turn.
REACH, SHRINK, TURNED = 0.5, 0.85, 0.6
# The tensile strength lent to a lower bound at first and at least; what is left after a step, and a stage.
LENT, LEAST_LENT, AFTER_STEP, AFTER_STAGE = 1e-2, 1e-4, 0.5, 0.3
# The duality gap of a step, in duality gaps of a bound.
STEP_GAP = 20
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
        lent, steps = LENT, FIRST_STEPS
        while len(mesh.triangles) <= MOST_TRIANGLES or not self.stages:
            stand = Stand(self.job, mesh, self.lower, terms)
            if look_first and not self.stages:
                solution, activity = stand.settle(patient=not self.lower)
                yield self._conclude(stand, solution, activity)
            yield from self._move(stand, lent if self.lower else terms.lent, steps)
            solution, activity = stand.settle()
            yield self._conclude(stand, solution, activity)
            mesh = refined(
                self.job.structure, stand.mesh, stand.bound.layout.features.corners(stand.mesh), activity
            )
            terms, lent, steps = stand.terms, max(lent * AFTER_STAGE, LEAST_LENT), STEPS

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

    def _move(self, stand: Stand, lent: float, steps: int) -> Iterator[None]:
        mover, request = Mover(stand.bound), Request(STEP_GAP * self.job.accuracy, feasible=False)
        if self.lower:
            stand.last = None
        if stand.last is None:
            stand.run(stand.bound.program(stand.mesh, replace(stand.terms, lent=lent)), request)
        reach, before = np.full(len(stand.mesh.nodes), REACH), np.zeros_like(stand.mesh.nodes)
        for step in range(steps if mover.count else 0):
            self._count(stand)
            yield None
            if stand.last is None:
                return
            terms = replace(stand.terms, lent=lent * AFTER_STEP**step) if self.lower else stand.terms
            program = mover.program(stand.mesh, terms, stand.last, reach[stand.mesh.triangles].mean(axis=1))
            solution = stand.run(program, replace(request, patient=False))
            if not solution.usable:
                return
            moves = mover.steps(solution)
            stand.mesh = shifted(self.job.structure, stand.mesh, moves)
            reach, before = reach * SHRINK * np.where(dot(moves, before) < 0, TURNED, 1.0), moves
