"""The proof of a lower bound: a field in balance that nowhere passes yield."""

from dataclasses import dataclass

import numpy as np

from lalimit.certificate import criteria
from lalimit.certificate.balance import Balance, balance
from lalimit.certificate.rejection import Rejected, require, require_numbers
from lalimit.certificate.tiling import check_bar_pieces, check_mesh
from lalimit.mesh.fields import DEGREES, StressField, powers
from lalimit.model.structure import Structure

# Concrete without tensile strength leaves no room inside the yield set, so a field is never exact. These
# are the most that the checker accepts, and the work of what is left comes off the bound.
# Past yield, as a share of the strength:
MOST_EXCESS = 1e-6
# Out of balance, as a share of the loads:
MOST_UNBALANCED = 1e-4
# A member with no capacity gains some with the root of an error: in shear, τ² = σx σy. No deduction that is
# linear in the error covers that, so the load's square must pass this many times error times strength.
DOUBT = 30.0


@dataclass(frozen=True, eq=False)
class StressProof:
    load_factor: float
    excess: float
    """The most that a stress or a bar's force passes yield, as a share of the strength."""
    balance: Balance
    doubt: float
    """A load factor that the errors alone might carry. A field proves nothing unless its own is greater."""

    @property
    def unbalanced(self) -> float:
        """The summed sizes of all forces out of balance, in the model's units."""
        return sum(self.balance.unbalanced.values())


def check_stresses(structure: Structure, field: StressField) -> StressProof:
    """Raise `Rejected`, or return what is left of the field's errors."""
    features = check_mesh(structure, field.mesh)
    require(field.degree in DEGREES, f"the degree {field.degree} is not supported")
    require(0 <= field.load_factor < np.inf, "the load factor is not a number from 0 up")
    points = (len(field.mesh.triangles), len(powers(field.degree)))
    require_numbers("stress", field.stress, (*points, 3))
    require_numbers("steel", field.steel, (*points, max(len(zone.steel) for zone in structure.zones)))
    check_bar_pieces(features, field.bar_pieces)
    require_numbers("bar_force", field.bar_force, (len(features.bars), field.degree + 2))
    excess = max(_excess_in_zones(structure, field), _excess_in_bars(structure, field))
    forces = balance(structure, field, features)
    error = sum(forces.unbalanced.values()) + excess * structure.squash_load
    doubt = float(np.sqrt(DOUBT * error * structure.squash_load)) / (structure.total_load(True) or np.inf)
    proof = StressProof(field.load_factor, excess, forces, doubt)
    loads = field.load_factor * structure.total_load(True) + structure.total_load(False)
    if not proof.unbalanced <= MOST_UNBALANCED * loads:
        worst = max(proof.balance.unbalanced, key=proof.balance.unbalanced.__getitem__)
        raise Rejected(
            f"the stress field is out of balance by {proof.unbalanced:.3g} against loads of {loads:.3g}, "
            f"mostly at its {worst}"
        )
    return proof


def _excess_in_zones(structure: Structure, field: StressField) -> float:
    excess = np.zeros(len(field.mesh.triangles))
    for index in np.unique(field.mesh.panels):
        own = field.mesh.panels == index
        excess[own] = criteria.excess(structure.zones[index], field.stress[own], field.steel[own]).max(axis=1)
    if not excess.max() <= MOST_EXCESS:
        where = structure.place(field.mesh.corners[excess.argmax()].mean(axis=0))
        raise Rejected(f"the stress near {where} is past yield by {excess.max():.3g} of the strength")
    return max(float(excess.max()), 0.0)


def _excess_in_bars(structure: Structure, field: StressField) -> float:
    most = 0.0
    for index, bar in enumerate(structure.bars):
        forces = field.bar_force[field.bar_pieces[:, 0] == index]
        over = max(forces.max() - bar.tension, -forces.min() - bar.compression)
        require(
            over <= MOST_EXCESS * (bar.tension + bar.compression), f"{bar.key} is past yield by {over:.3g}"
        )
        if over > 0:
            most = max(most, float(over / (bar.tension + bar.compression)))
    return most
