"""The options of an analysis, checked."""

import math
import numbers

from lalimit.conic.backends import backend_named
from lalimit.conic.solution import Backend
from lalimit.mesh.fields import DEGREES
from lalimit.model.errors import bad


def check_options(gap: float, time_limit: float | None, threads: int | None, degree: int) -> None:
    """Raise `ModelError` for the first that makes no sense."""
    if not isinstance(gap, numbers.Real) or not 0 < gap < 1:
        raise bad("gap", gap, "must lie between 0 and 1. For 1 %, give 0.01.")
    if time_limit is not None and (not isinstance(time_limit, numbers.Real) or not 0 < time_limit <= math.inf):
        raise bad("time_limit", time_limit, "must be a number of seconds above 0.")
    if threads is not None and (not isinstance(threads, numbers.Integral) or threads < 1):
        raise bad("threads", threads, "must be a whole number from 1 up.")
    if degree not in DEGREES:
        raise bad("degree", degree, "must be 1, 2 or 3.")


def checked_backend(solver: str | None) -> Backend:
    try:
        return backend_named(solver)
    except LookupError as error:
        raise bad("solver", solver, str(error)) from None
