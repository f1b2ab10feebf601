"""One bound from one starting mesh: move the nodes, solve, split, and again."""

import itertools
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace

import numpy as np

from lalimit.analysis.best import Proven
from lalimit.analysis.refine import refined
from lalimit.analysis.schedule import Step, steps_of, weakest_tension
from lalimit.analysis.stand import Job, Stand
from lalimit.arrays import Floats, dot
from lalimit.certificate.rejection import Rejected
from lalimit.conic.solution import Request, Solution
from lalimit.formulation.bound import Activity, Terms
from lalimit.formulation.moves import Mover
from lalimit.mesh.mesh import Mesh
from lalimit.mesh.shift import shifted

# What is left of a node's reach after it has turned back.
TURNED = 0.7
# A straightening step that loses this share of the bound is repeated, but only so often.
LOSS, ATTEMPTS = 0.02, 3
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
    """A search that is taken one solve at a time."""

    def __init__(
        self, job: Job, mesh: Mesh, lower: bool, sense: float = 1.0, look_first: bool = True
    ) -> None:
        self.job, self.lower = job, lower
        self.stages: list[Stage] = []
        self.work = 0.0
        """The effort so far, in nominal seconds."""
        self.gap = 0.1
        """That of the whole bracket, which sets how roughly the steps are solved."""
        self.ended = False
        self._steps = self._run(mesh, Terms(job.accuracy / 10, sense=sense), look_first)

    def step(self) -> Proven | None:
        """Do one solve. At the end of a stage, return what the checker makes of it."""
        try:
            return next(self._steps)
        except StopIteration:
            self.ended = True
            return None

    def _run(self, mesh: Mesh, terms: Terms, look_first: bool) -> Iterator[Proven | None]:
        structure = self.job.structure
        tension = weakest_tension(structure) if self.lower else None
        for splits in itertools.count():
            stand, steps = Stand(self.job, mesh, self.lower, terms), steps_of(splits, self.gap, tension)
            if look_first and not splits:
                yield self._conclude(stand, *stand.settle(patient=not steps[-1].straightens))
            locked, guide = yield from self._move(stand, steps)
            if locked is None:
                solution, activity = stand.settle()
                yield self._conclude(stand, solution, activity)
                guide = guide if guide is not None and self.lower else activity.spread
            else:
                self._record(stand, locked)
                yield Rejected("the concrete needed tensile strength on every mesh tried")
            assert guide is not None
            mesh, terms = refined(structure, stand.mesh, stand.bound.layout.features, guide), stand.terms
            if len(mesh.triangles) > MOST_TRIANGLES:
                return

    def _count(self, stand: Stand) -> None:
        self.work += stand.work
        stand.work = 0.0

    def _record(self, stand: Stand, solution: Solution) -> None:
        self._count(stand)
        value = solution.objective * stand.bound.layout.scales.load_factor
        self.stages.append(Stage(value if np.isfinite(value) else 0.0, self.work, len(stand.mesh.triangles)))

    def _conclude(self, stand: Stand, solution: Solution, activity: Activity) -> Proven:
        self._record(stand, solution)
        if solution.usable:
            # Cracks in plain concrete are free, and a mechanism would open them without limit but for a
            # little tensile strength. Lend it no more than changes the bound by the solver's accuracy.
            harmless = self.job.accuracy * abs(solution.objective) / max(activity.strain.sum(), 1e-300)
            stand.terms = replace(stand.terms, lent=min(harmless, self.job.accuracy))
        return stand.prove(solution)

    def _move(
        self, stand: Stand, steps: list[Step]
    ) -> Generator[None, None, tuple[Solution | None, Floats | None]]:
        """Returns the solution at which the mesh proved locked, if it did; and a spread to split by."""
        mover, guide = Mover(stand.bound), None

        def terms_of(step: Step) -> Terms:
            return replace(stand.terms, lent=step.lent) if self.lower else stand.terms

        if mover.count and (self.lower or stand.last is None):
            stand.last = None
            stand.run(
                stand.bound.program(stand.mesh, terms_of(steps[0])), Request(steps[0].gap, feasible=False)
            )
        freedom, before = np.ones(len(stand.mesh.nodes)), np.zeros_like(stand.mesh.nodes)
        for step in steps if mover.count else ():
            level = stand.last.objective if stand.last else 0.0
            for _ in range(ATTEMPTS):
                self._count(stand)
                yield None
                if stand.last is None:
                    return None, guide
                reach = step.reach * freedom[stand.mesh.triangles].mean(axis=1)
                program = mover.program(stand.mesh, terms_of(step), stand.last, reach)
                solution = stand.run(program, Request(step.gap, feasible=False, patient=False))
                if not solution.usable:
                    return None, guide
                moves = mover.steps(solution)
                stand.mesh = shifted(self.job.structure, stand.mesh, moves)
                if not step.straightens:
                    freedom, before = freedom * np.where(dot(moves, before) < 0, TURNED, 1.0), moves
                    guide = stand.bound.activity(program, solution).spread
                if not step.straightens or solution.objective > level - LOSS * abs(level):
                    break
            else:
                return solution, stand.bound.activity(program, solution).spread
        return None, guide
