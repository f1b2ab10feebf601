"""The loop to a gap: each bound on its own meshes, with restarts, and the best of each kept."""

from collections.abc import Callable, Iterator

from lalimit.analysis.best import Best
from lalimit.analysis.stand import Job
from lalimit.analysis.starts import starting_mesh
from lalimit.analysis.track import Stage, track

# Cells of each start, and the triangles at which it gives way to the next.
RESTARTS = ((20, 250), (80, 20000))


def _bound(job: Job, lower: bool, mesher: str | None) -> Iterator[Stage]:
    for cells, most in RESTARTS:
        for stage in track(job, starting_mesh(job.structure, mesher, cells), lower):
            yield stage
            if stage.triangles > most:
                break


def search(job: Job, best: Best, mesher: str | None, effort: float, done: Callable[[], bool]) -> None:
    """Improve `best` until `done`, the job is stopped, or the effort (nominal seconds) is spent."""
    bounds = {lower: _bound(job, lower, mesher) for lower in (False, True)}
    work = dict.fromkeys(bounds, 0.0)
    while bounds and not job.stop() and sum(work.values()) < effort:
        lower = min(bounds, key=work.__getitem__)
        stage = next(bounds[lower], None)
        if stage is None:
            del bounds[lower]
            continue
        work[lower] += stage.work
        best.offer(stage.proven)
        if done():
            return
