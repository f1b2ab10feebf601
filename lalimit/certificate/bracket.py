"""The bounds that two proofs give together."""

from lalimit.certificate.mechanisms import MechanismProof
from lalimit.certificate.stresses import StressProof


def deduction(stresses: StressProof, mechanism: MechanismProof) -> float:
    """The most work that the field's errors can do on the mechanism, as a load factor."""
    work = stresses.unbalanced * mechanism.fastest + stresses.excess * mechanism.dissipation.gross
    return float(work / mechanism.scaled_work)


def lower_bound(stresses: StressProof | None, mechanism: MechanismProof | None) -> float | None:
    """The field's load factor, less the work of its errors. Without a mechanism nothing is proven."""
    if stresses is None or mechanism is None or mechanism.load_factor is None:
        return None
    # The last factor covers the rounding of the checker's own sums.
    lower = (stresses.load_factor - deduction(stresses, mechanism)) * (1 - 1e-12)
    return float(lower) if stresses.doubt < lower <= mechanism.load_factor else None


def gap_of(lower: float | None, upper: float | None) -> float | None:
    return None if lower is None or upper is None else (upper - lower) / upper
