"""The main job: a proven bracket on the collapse load factor."""

from collections.abc import Callable

from lalimit.analysis.bracket import bracket
from lalimit.analysis.clock import Clock
from lalimit.analysis.options import Options
from lalimit.analysis.result import Progress, Result
from lalimit.model.schema import Model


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
    options = Options(gap, time_limit, solver, threads, degree, mesher)
    return bracket(model, options, Clock(time_limit), progress=progress)
