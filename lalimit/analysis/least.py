"""The least load factor: some walls carry their fixed loads only with the help of the scaled ones."""

from dataclasses import replace

from lalimit.analysis.best import ProvenField, ProvenMechanism
from lalimit.analysis.stand import Job, Stand
from lalimit.analysis.starts import starting_mesh
from lalimit.analysis.track import Track
from lalimit.formulation.bound import Terms

# A least factor under this share of the lower bound is zero but for the solver's tolerance.
NEXT_TO_ZERO = 1e-5
STAGES = 5


def least_field(job: Job, greatest: ProvenField) -> ProvenField | None:
    """The field with the least factor that could be proven, or None if that factor is zero."""
    if not job.structure.total_load(False):
        return None
    found, zero = greatest, NEXT_TO_ZERO * greatest.field.load_factor
    job = replace(job, accuracy=1e-5)
    # Most walls carry their fixed loads with ease, and the coarsest mesh shows it. That one quick solve is
    # done even when time is up: without it nothing is known below the lower bound.
    quick = Track(
        replace(job, stop=lambda: False), starting_mesh(job.structure, None, 9), lower=True, sense=-1
    )
    for track, stages in ((quick, 1), (Track(job, greatest.field.mesh, lower=True, sense=-1), STAGES)):
        while len(track.stages) < stages and not track.ended:
            proven = track.step()
            if isinstance(proven, ProvenField) and proven.field.load_factor < found.field.load_factor:
                found = proven
            if found.field.load_factor < zero:
                return None
            if job.stop():
                return found
    return found


def falls_unloaded(job: Job, least: ProvenField) -> bool:
    """Whether a mechanism proves that the fixed loads alone bring the model down."""
    stand = Stand(job, least.field.mesh, False, Terms(sense=-1))
    proven = stand.prove(stand.settle()[0])
    return isinstance(proven, ProvenMechanism) and proven.proof.falls_unloaded
