"""From what is proven to a status with its reason."""

from dataclasses import dataclass

from lalimit.analysis import reasons
from lalimit.analysis.best import Best
from lalimit.analysis.result import Status
from lalimit.certificate.bracket import deduction
from lalimit.formulation.bound import CAP
from lalimit.formulation.scales import Scales
from lalimit.model.structure import Structure

# Scaled loads under this share of the force that crushes a mean section are next to none.
NO_CAPACITY = 1e-6


@dataclass(frozen=True)
class Verdict:
    status: Status
    lower: float | None
    upper: float | None
    message: str


def status_of(structure: Structure, best: Best, gap: float) -> Status:
    if best.always_falls:
        return "fixed_loads_fail"
    if (
        best.upper is not None
        and best.upper * structure.total_load(True) < NO_CAPACITY * structure.squash_load
    ):
        return "no_capacity"
    if (
        best.stresses is not None
        and best.stresses.field.load_factor > CAP / 2 * Scales.of(structure).load_factor
    ):
        return "unbounded"
    if best.gap is None:
        return "unproven"
    return "solved" if best.gap <= gap else "gap_open"


def verdict(structure: Structure, best: Best, gap: float, limit: str) -> Verdict:
    """`limit` names what ended the search, in case the gap did not."""
    status = status_of(structure, best, gap)
    if status == "fixed_loads_fail" and best.collapse:
        moving = reasons.moving_part(structure, best.collapse, scaled=False)
        return Verdict(
            status, None, None, f"The fixed loads bring it down at every factor from 0 up. {moving}"
        )
    if status == "no_capacity" and best.collapse:
        message = (
            f"It carries none of the scaled loads, or less than {NO_CAPACITY:g} of the force that crushes a "
            f"mean section. {reasons.moving_part(structure, best.collapse, scaled=True)}"
        )
        return Verdict(status, None, max(best.upper or 0.0, 0.0), message)
    if status == "unbounded":
        return Verdict(status, None, None, reasons.why_unbounded(structure))
    if status == "unproven":
        cause = f" The last attempt failed because {best.rejection}." if best.rejection else ""
        return Verdict(status, None, best.upper, f"No lower bound was proven before {limit}.{cause}")
    if status == "solved":
        return Verdict(status, best.lower, best.upper, f"Both bounds are proven, within {100 * gap:.4g} %.")
    reached = f"The gap is {100 * (best.gap or 0):.3g} %, not {100 * gap:.4g} %"
    message = f"{reached}: {limit} came first. Both bounds hold."
    return Verdict(status, best.lower, best.upper, message)


def residuals(best: Best) -> dict[str, float]:
    if best.stresses is None or best.collapse is None or best.lower is None:
        return {}
    proof = best.stresses.proof
    return {
        "past_yield": proof.excess,
        "out_of_balance": proof.unbalanced,
        "deducted": deduction(proof, best.collapse.proof),
    }
