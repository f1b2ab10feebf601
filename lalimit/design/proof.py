"""Solving the designed model: the ordinary search, helped by the design's own meshes."""

from collections.abc import Sequence
from dataclasses import replace

from lalimit.analysis.best import Best, ProvenField, prove
from lalimit.analysis.bracket import bracket, conclude
from lalimit.analysis.clock import Clock
from lalimit.analysis.combinations import over_combinations
from lalimit.analysis.options import Options
from lalimit.analysis.result import Progress, Result
from lalimit.analysis.stand import Job, Stand
from lalimit.formulation.bound import Terms
from lalimit.mesh.mesh import Mesh
from lalimit.model.resolve import resolve
from lalimit.model.schema import Model

# The proof is that the lower bound is 1 or more. The upper only shows the slack, and need be no closer.
SHOWN_GAP = 0.1


def proven(model: Model, meshes: Sequence[Mesh], options: Options) -> Result:
    """The bracket of each combination, in the model's order. It takes no notice of a time limit."""
    waiting = iter(meshes)
    return over_combinations(
        model, Clock(), lambda one, clock: _with_mesh(one, next(waiting), options, clock)
    )


def _with_mesh(model: Model, mesh: Mesh, options: Options, clock: Clock) -> Result:
    structure = resolve(model)
    stand = Stand(Job(structure, options.backend(), clock.stopped), mesh, True, Terms())
    own = stand.prove(stand.settle()[0])
    carried = own.field.load_factor if isinstance(own, ProvenField) else 0.0

    def enough(step: Progress) -> bool:
        lower = max(step.lower or 0.0, carried)
        if step.upper is None or lower < 1:
            return step.upper is not None and step.upper < 1
        return step.lower is not None and (lower >= (1 - SHOWN_GAP) * step.upper or lower > 1 + SHOWN_GAP)

    searched = bracket(model, options, clock, enough=enough)
    if searched.mechanism is None or (searched.least or 0.0) > carried:
        return searched
    best = Best()
    best.offer(prove(structure, searched.mechanism))
    if searched.stress_field is not None:
        best.offer(prove(structure, searched.stress_field))
    best.offer(own)
    found = conclude(model, structure, best, max(SHOWN_GAP, best.gap or 0.0), "the end of the search")
    kept = tuple(warning for warning in searched.warnings if warning != searched.message)
    return replace(
        found, seconds=searched.seconds, warnings=kept, least=searched.least, least_field=searched.least_field
    )
