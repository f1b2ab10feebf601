"""Proven bounds on the collapse load of reinforced concrete walls, by finite-element limit analysis.

The names in `__all__` are the public interface. Subpackages are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lalimit.version import __version__

if TYPE_CHECKING:
    from lalimit.analysis.fixed_mesh import cvxpy_problem, make_mesh, solve_on_mesh
    from lalimit.analysis.result import Result
    from lalimit.analysis.solve import solve
    from lalimit.mesh.mesh import Mesh
    from lalimit.model.errors import ModelError
    from lalimit.model.reader import load
    from lalimit.model.schema import Bar, Layer, Load, Material, Model, Panel, Platen, Support, Units
    from lalimit.report.folder import check, load_result, save

__all__ = [
    "Bar",
    "Layer",
    "Load",
    "Material",
    "Mesh",
    "Model",
    "ModelError",
    "Panel",
    "Platen",
    "Result",
    "Support",
    "Units",
    "__version__",
    "check",
    "cvxpy_problem",
    "load",
    "load_result",
    "make_mesh",
    "save",
    "solve",
    "solve_on_mesh",
]

# Each name is imported on first use, so that the command line starts fast.
_HOMES = {
    "analysis.fixed_mesh": ("cvxpy_problem", "make_mesh", "solve_on_mesh"),
    "analysis.result": ("Result",),
    "analysis.solve": ("solve",),
    "mesh.mesh": ("Mesh",),
    "model.errors": ("ModelError",),
    "model.reader": ("load",),
    "model.schema": ("Bar", "Layer", "Load", "Material", "Model", "Panel", "Platen", "Support", "Units"),
    "report.folder": ("check", "load_result", "save"),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"lalimit.{module}"), name)
    raise AttributeError(f"module 'lalimit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
