"""One bound on one mesh: solves, steps of the nodes, and candidates for the checker."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from lalimit.analysis.best import Proven, prove
from lalimit.certificate.rejection import Rejected
from lalimit.certificate.stresses import MOST_UNBALANCED
from lalimit.conic.program import Program
from lalimit.conic.solution import Backend, Request, Solution
from lalimit.formulation.bound import Activity, Terms
from lalimit.formulation.kinematic import Kinematic
from lalimit.formulation.static import Static
from lalimit.mesh.mesh import Mesh
from lalimit.model.structure import Structure

# Nominal seconds that it takes to set up a program.
WORK_PER_SOLVE, WORK_PER_TRIANGLE = 2e-3, 1e-5
# Relief under this share of the fixed loads is the solver's tolerance.
NO_RELIEF = 1e-5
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
        self.work = 4 * (WORK_PER_SOLVE + WORK_PER_TRIANGLE * len(mesh.triangles))
        self.last: Solution | None = None

    def run(self, program: Program, request: Request) -> Solution:
        """Solve, from the last solution if there is one."""
        solution = self.job.backend(program, replace(request, start=self.last, stop=self.job.stop))
        self.work += solution.work + WORK_PER_SOLVE + WORK_PER_TRIANGLE * len(self.mesh.triangles)
        if solution.usable:
            self.last = solution
        return solution

    def settle(self, patient: bool = True) -> tuple[Solution, Activity]:
        """Solve for a bound at the present nodes, with the tension that `terms` lends to an upper one."""
        lower = isinstance(self.bound, Static)
        while True:
            program = self.bound.program(self.mesh, replace(self.terms, lent=0.0) if lower else self.terms)
            solution = self.run(program, Request(self.job.accuracy, feasible=lower, patient=patient))
            relieved = solution.usable and self.bound.relief(solution) > NO_RELIEF
            # Relief that pays may only be too cheap. Where it does not pay, the fixed loads are too much.
            if not relieved or solution.objective < 0 or self.terms.price >= HIGHEST_PRICE:
                return solution, self.bound.activity(program, solution)
            self.terms = replace(self.terms, price=100 * self.terms.price)

    def prove(self, solution: Solution) -> Proven | None:
        """None if the solve was cut short, which says nothing of why no bound is found."""
        if solution.outcome == "stopped":
            return None
        if not solution.usable:
            return Rejected(f"the solver's outcome was '{solution.outcome}'")
        if isinstance(self.bound, Kinematic):
            return prove(self.job.structure, self.bound.mechanism(self.mesh, solution))
        if self.bound.relief(solution) > MOST_UNBALANCED:
            return Rejected("no stress field on the meshes tried carries the fixed loads")
        if not self.job.structure.total_load(True) + self.job.structure.total_load(False):
            # With no load at all, only a field without stress is in balance to a share of the loads.
            solution = replace(solution, points=tuple(0 * points for points in solution.points))
        return prove(self.job.structure, self.bound.field(self.mesh, solution))
