"""Back ends by name. Each is imported when it is first asked for."""

from importlib import import_module

from lalimit.conic.solution import Backend

DEFAULT = "clarabel"
MODULES = {"clarabel": "lalimit.conic.by_clarabel"}


def backend_named(name: str | None) -> Backend:
    """The back end for a name of `MODULES` or `cvxpy:NAME`. Raises `LookupError` with the choices."""
    kind, _, solver = (name or DEFAULT).partition(":")
    if kind.lower() == "cvxpy":
        from lalimit.conic import by_cvxpy

        known = by_cvxpy.conic_solvers()
        if solver.upper() not in known:
            raise LookupError(
                f"cvxpy has no such solver for cones. Choose from cvxpy:{', cvxpy:'.join(known)}."
            )
        return by_cvxpy.backend(solver.upper())
    if solver or kind.lower() not in MODULES:
        raise LookupError(f"unknown solver. Choose from {', '.join(MODULES)}, or cvxpy:NAME.")
    solve: Backend = import_module(MODULES[kind.lower()]).solve
    return solve
