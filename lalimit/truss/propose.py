"""Layout optimisation: ever finer ground structures, each pruned and then checked like a hand model."""

from collections.abc import Iterator
from contextlib import suppress

from lalimit.model.errors import ModelError
from lalimit.model.resolve import resolve
from lalimit.model.schema import Model
from lalimit.truss.assess import Assessment, assess
from lalimit.truss.ground import ground_structure
from lalimit.truss.prune import Pruner
from lalimit.truss.writing import table_of

# The numbers of cells of the grids, in the order in which they are tried.
GRIDS = (3, 7, 12, 20, 32)
# A truss is good enough at this share of the lower bound. More takes many more members.
ENOUGH = 0.75
# Thinning keeps this much more, for the overlaps that the ground structure leaves out.
MARGIN = 1.04
# A finer grid has to gain this much to be worth its members.
GAIN = 1.05


def propose(model: Model, lower: float) -> Model | None:
    """The model with the first truss that carries enough of the factor `lower`, or else with the best."""
    best, worth = None, 0.0
    for lenient in (False, True):
        for candidate, assessment in _candidates(model, ENOUGH * lower, lenient):
            factor = min(assessment.factor or 0.0, lower)
            if factor > GAIN * worth or factor >= ENOUGH * lower > worth:
                best, worth = candidate, factor
            if worth >= ENOUGH * lower:
                return best
    return best


def _candidates(model: Model, wanted: float, lenient: bool) -> Iterator[tuple[Model, Assessment]]:
    structure = resolve(model)
    for cells in GRIDS:
        ground = ground_structure(model, structure, cells, wanted)
        frame = ground if len(ground.ends) else None
        for rough in (True, False):
            frame = frame and Pruner(structure, frame, lenient, rough).thinned(MARGIN * wanted, spare=rough)
        members = len(ground.ends) + 1
        while frame is not None and 0 < len(frame.ends) < members:
            members = len(frame.ends)
            frame = Pruner(structure, frame, lenient, False).stripped(1.01 * wanted)
        if frame is not None:
            candidate = model.model_copy(update={"truss": table_of(model, structure, frame)})
            # Pruning can leave a table that the reader refuses, such as one with no members.
            with suppress(ModelError):
                yield candidate, assess(candidate)
