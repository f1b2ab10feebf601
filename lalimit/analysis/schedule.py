"""How far the nodes may step in a stage, how much tension is lent for it, and how well it is solved."""

from dataclasses import dataclass

import numpy as np

from lalimit.model.structure import Structure

# Steps on the starting mesh, and after each split.
FIRST_STEPS, STEPS = 7, 4
# The strain that a triangle may take in a stage's first step, and what is left of it after each step.
REACH, SHRINK = 0.5, 0.88
# The tensile strength lent to a lower bound at first and at least; what is left after a step, and a stage.
LENT, LEAST_LENT, AFTER_STEP, AFTER_STAGE = 1e-2, 1e-3, 0.5, 0.3
# The duality gap of a step, in duality gaps of a bound.
STEP_GAP = 20


@dataclass(frozen=True)
class Step:
    reach: float
    lent: float
    gap: float


# The edge of a strut in plain concrete must be straight to rounding, or the strut carries nothing. These
# last steps straighten it, as Newton's method would.
STRAIGHTEN = (
    Step(0.15, 5e-5, 3e-4),
    Step(0.08, 1e-5, 1e-4),
    Step(0.03, 2e-6, 1e-4),
    Step(0.01, 3e-7, 3e-5),
    Step(0.003, 3e-8, 1e-5),
)
# Steel that gives less than this share of the concrete's strength in some direction is next to none.
NEXT_TO_NO_STEEL = 5e-4


def steps_of(stage: int, accuracy: float, straighten: bool) -> list[Step]:
    """The steps after so many splits."""
    lent = max(LENT * AFTER_STAGE**stage, LEAST_LENT)
    count = STEPS if stage else FIRST_STEPS
    steps = [
        Step(REACH * SHRINK**step, lent * AFTER_STEP**step, STEP_GAP * accuracy) for step in range(count)
    ]
    return [*steps, *STRAIGHTEN] if straighten else steps


def has_plain_concrete(structure: Structure) -> bool:
    """Whether some concrete can take no tension in some direction."""
    for zone in structure.zones:
        if zone.matrix.criterion != "von_mises" and not zone.region.is_empty:
            ways = np.array([[np.cos(layer.angle), np.sin(layer.angle)] for layer in zone.steel]).reshape(
                -1, 2
            )
            steel = np.linalg.eigvalsh(ways.T * [layer.tension for layer in zone.steel] @ ways)[0]
            if steel + zone.matrix.constants.get("ft", 0.0) < NEXT_TO_NO_STEEL * zone.matrix.strength:
                return True
    return False
