"""One bound on one mesh: solves, steps of the nodes, and candidates for the checker."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lalimit.analysis.best import Proven, prove
from lalimit.arrays import Floats
from lalimit.certificate.rejection import Rejected
from lalimit.conic.program import Program
from lalimit.conic.solution import Backend, Request, Solution
from lalimit.formulation.bound import Terms
from lalimit.formulation.kinematic import Kinematic
from lalimit.formulation.static import Static
from lalimit.mesh.mesh import Mesh
from lalimit.model.structure import Structure

# Relief under this share of the fixed loads is the solver's tolerance.
NO_RELIEF = 1e-7
HIGHEST_PRICE = 1e6


@dataclass(frozen=True, eq=False)
class Job:
    """What every solve of one analysis shares."""

    structure: Structure
    backend: Backend
    stop: Callable[[], bool]
    degree: int = 2
    """Of the stresses. Velocities are quadratic."""
    accuracy: float = 1e-6
    """The duality gap of the solves that give bounds."""


class Stand:
    """A bound whose mesh keeps its topology."""

    def __init__(self, job: Job, mesh: Mesh, lower: bool, terms: Terms) -> None:
        self.job = job
        self.mesh = mesh
        self.terms = terms
        self.bound = Static(job.structure, mesh, job.degree) if lower else Kinematic(job.structure, mesh, 2)
        self.work = 0.0

    def run(self, program: Program, gap: float, feasible: bool, start: Solution | None = None) -> Solution:
        solution = self.job.backend(program, Request(gap, feasible, start, self.job.stop))
        self.work += solution.work
        return solution

    def settle(self) -> tuple[Solution, Floats]:
        """Solve for a bound at the present nodes: the solution, and each triangle's activity."""
        lower = isinstance(self.bound, Static)
        # Cracks in plain concrete are free, and would open without limit but for a little tensile strength.
        lent = 0.0 if lower else self.job.accuracy
        while True:
            program = self.bound.program(self.mesh, replace(self.terms, lent=lent))
            solution = self.run(program, self.job.accuracy, feasible=True)
            relieved = solution.usable and self.bound.relief(solution) > NO_RELIEF
            # Relief that pays may only be too cheap. Where it does not pay, the fixed loads are too much.
            if not relieved or solution.objective < 0 or self.terms.price >= HIGHEST_PRICE:
                return solution, np.nan_to_num(self.bound.activity(program, solution))
            self.terms = replace(self.terms, price=100 * self.terms.price)

    def prove(self, solution: Solution) -> Proven:
        if not solution.usable:
            return Rejected(f"the solver's outcome was '{solution.outcome}'")
        if isinstance(self.bound, Kinematic):
            return prove(self.job.structure, self.bound.mechanism(self.mesh, solution))
        if self.bound.relief(solution) > NO_RELIEF:
            return Rejected("no stress field on the meshes tried carries the fixed loads")
        return prove(self.job.structure, self.bound.field(self.mesh, solution))
