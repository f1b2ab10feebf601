"""The main job: a proven bracket on the collapse load factor."""

import math
from collections.abc import Callable
from dataclasses import replace

from lalimit.analysis.best import Best
from lalimit.analysis.clock import Clock
from lalimit.analysis.least import falls_unloaded, least_field
from lalimit.analysis.options import check_options, checked_backend
from lalimit.analysis.result import Progress, Result
from lalimit.analysis.search import search
from lalimit.analysis.stand import Job
from lalimit.analysis.verdict import residuals, status_of, verdict
from lalimit.model.resolve import resolve
from lalimit.model.schema import Model
from lalimit.model.structure import Structure

# Without a time limit the search ends after this much work, in nominal seconds.
EFFORT = 100.0


def solve(
    model: Model,
    gap: float = 0.01,
    *,
    time_limit: float | None = None,
    solver: str | None = None,
    threads: int | None = None,
    degree: int = 2,
    mesher: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Bracket the factor on the scaled loads at which the model collapses.

    The search stops when `(upper - lower) / upper` is at most `gap`. After `time_limit` seconds, or at
    Ctrl-C, it returns the best proven bounds. `solver` is "clarabel" or "cvxpy:NAME"; `degree` is that of
    the stresses; `mesher` makes the starting meshes: "aligned", "graded" or "gmsh". `progress` is called
    whenever a bound improves.
    """
    check_options(gap, time_limit, threads, degree)
    clock = Clock(time_limit)
    structure = resolve(model)
    job = Job(structure, checked_backend(solver), clock.stopped, degree, min(gap / 1000, 1e-5))
    return bracket(model, job, clock, gap, mesher=mesher, progress=progress)


def bracket(
    model: Model,
    job: Job,
    clock: Clock,
    gap: float,
    *,
    mesher: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    enough: Callable[[Progress], bool] | None = None,
) -> Result:
    """Search on the job's structure. `enough` may end the search before the gap is met."""
    best, history = Best(), []

    def done() -> bool:
        now = _progress(best, clock)
        if (now.lower, now.upper) != ((history[-1].lower, history[-1].upper) if history else (None, None)):
            history.append(now)
            if progress:
                progress(now)
        settled = status_of(job.structure, best, gap) not in ("gap_open", "unproven")
        return settled or (enough is not None and enough(now))

    with clock.catching_interrupts():
        search(job, best, mesher, EFFORT if clock.limit is None else math.inf, done)
        limit = "Ctrl-C" if clock.interrupted else "the time limit" if clock.stopped() else "the limit on effort"
        if enough is not None and history and enough(history[-1]):
            limit = "a clear answer"
        result = _with_least(conclude(model, job.structure, best, gap, limit), job, best)
    return replace(result, seconds=clock.seconds, history=tuple(history))


def _progress(best: Best, clock: Clock) -> Progress:
    lower = len(best.stresses.field.mesh.triangles) if best.stresses else 0
    upper = len(best.collapse.mechanism.mesh.triangles) if best.collapse else 0
    return Progress(clock.seconds, best.lower, None if best.always_falls else best.upper, lower, upper)


def conclude(model: Model, structure: Structure, best: Best, gap: float, limit: str) -> Result:
    """The result of what is proven, as yet without its time and history."""
    found = verdict(structure, best, gap, limit)
    proves = found.lower is not None or found.status == "unbounded"
    return Result(
        status=found.status,
        lower=found.lower,
        upper=found.upper,
        seconds=0.0,
        area=structure.area,
        warnings=structure.warnings + ((found.message,) if found.status == "gap_open" else ()),
        message=found.message,
        least=None,
        residuals=residuals(best) if found.lower is not None else {},
        model=model,
        stress_field=best.stresses.field if best.stresses and proves else None,
        mechanism=best.collapse.mechanism if best.collapse and found.status != "unbounded" else None,
        least_field=None,
        history=(),
    )


def _with_least(result: Result, job: Job, best: Best) -> Result:
    if best.stresses is None or result.stress_field is None:
        return result
    if job.stop() and job.structure.total_load(False):
        warning = "The search was stopped before it checked that the fixed loads alone are carried."
        return replace(result, warnings=(*result.warnings, warning))
    least = least_field(job, best.stresses)
    if least is None:
        return result
    factor = least.field.load_factor
    doubt = "bring it down" if falls_unloaded(job, least) else "could not be proven safe"
    warning = f"The fixed loads alone {doubt}. It is proven to stand only from a factor of {factor:.4g} up."
    return replace(result, least=factor, least_field=least.field, warnings=(*result.warnings, warning))
